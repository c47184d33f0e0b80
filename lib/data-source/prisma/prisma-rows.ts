import { quote } from '../../core/invalid-input.js';
import type { Order } from '../query/query.js';
import { RefusedRequest } from '../request/refused-request.js';
import { identityOf } from '../result/grouping.js';
import { typedValue } from '../sql/stored-values.js';
import type { PrismaField } from './prisma-fields.js';
import type { Args, Delegate } from './prisma-types.js';
import { withPaths } from './row-shape.js';
import { combine, type Where, whereNull } from './where.js';

type Orders = readonly Order<PrismaField>[];

/** Each sort field whose nulls Prisma cannot place multiplies the queries. */
const MAX_SPLITS = 2;

/** The rows of a model that pass the app's `where` and a condition of ours. */
export class PrismaRows {
  constructor(
    readonly model: Delegate,
    private readonly own: Args,
    private readonly condition: Where,
    /** Any field of the model itself, with which to write a condition that no row passes. */
    private readonly key: PrismaField,
    private readonly maxRows: number,
  ) {}

  /** The app's conditions stay at the top, since nested, its `OR: []` would pass every row rather than none. */
  get where(): Args {
    const { own, condition, key } = this;
    if (condition === true) return own;
    return { ...own, AND: [...[own.AND ?? []].flat(), condition || { [key.leaf]: { in: [] } }] };
  }

  narrowed(condition: Where): PrismaRows {
    return new PrismaRows(
      this.model,
      this.own,
      combine('AND', [this.condition, condition]),
      this.key,
      this.maxRows,
    );
  }

  count(): Promise<number> {
    return this.model.count({ where: this.where });
  }

  /**
   * A range of the rows, with nulls first. Prisma takes no `nulls` for a required field, which is null all the same
   * where its relation is missing. Rows with and without that relation are then loaded apart, and merged.
   * `settled` are the fields for which that has been done.
   */
  async page(
    shape: Args,
    orders: Orders,
    skip: number,
    take: number,
    settled: readonly PrismaField[] = [],
  ): Promise<Args[]> {
    if (take === 0) return [];
    const index = orders.findIndex(({ field }) => isNullOnlyByRelation(field) && !settled.includes(field));
    const order = orders[index];
    if (!order)
      return this.model.findMany({ ...shape, where: this.where, orderBy: orders.map(orderByOf), skip, take });

    const { field, isDescending } = order;
    const parts = [!isDescending, isDescending].map((isNull) => this.narrowed(whereNull(field, isNull)));
    const load = (part: number, what: Args, from: number, count: number): Promise<Args[]> =>
      (parts[part] as PrismaRows).page(what, orders, from, count, [...settled, field]);
    if (settled.length >= MAX_SPLITS || (index > 0 && skip > this.maxRows)) {
      const reason = `Prisma can place the rows that have no ${quote(field.name)} only if few fields lead it, or on early pages`;
      if ((await parts[Number(isDescending)]?.count()) !== 0)
        throw RefusedRequest.at('sort', `sort is refused: ${reason}`);
      return this.page(shape, orders, skip, take, [...settled, field]);
    }
    if (index === 0) {
      const first = await load(0, shape, skip, take);
      if (first.length === take) return first;
      const passed = first.length > 0 || skip === 0 ? skip : await (parts[0] as PrismaRows).count();
      return [...first, ...(await load(1, shape, skip - passed, take - first.length))];
    }

    // The leading fields of the rows up to the page's end tell from which part each place is filled.
    const leading = orders.slice(0, index).map((one) => one.field);
    const { shape: slim } = withPaths({ select: {} }, leading);
    const all = await this.page(slim, orders.slice(0, index), 0, skip + take, settled);
    const firsts = (await load(0, slim, 0, skip + take)).map((row) => pathOf(row, leading));
    let next = 0;
    const places = all.map((row) => (pathOf(row, leading) === firsts[next] ? (next++, 0) : 1));
    const countOf = (part: number, from: number, to?: number): number =>
      places.slice(from, to).filter((one) => one === part).length;
    const loaded: Args[][] = [];
    for (const part of [0, 1])
      loaded.push(await load(part, shape, countOf(part, 0, skip), countOf(part, skip)));
    return places.slice(skip).flatMap((part) => loaded[part]?.splice(0, 1) ?? []);
  }
}

export function orderByOf({ field, isDescending }: Order<PrismaField>): Args {
  const sort = isDescending ? 'desc' : 'asc';
  const leaf = { [field.leaf]: field.isNullable ? { sort, nulls: isDescending ? 'last' : 'first' } : sort };
  return field.relations.reduceRight<Args>((inner, { name }) => ({ [name]: inner }), leaf);
}

/** A field's value in a row, as a group's key shows it. */
export function valueIn(row: Args, field: PrismaField): unknown {
  const owner = field.relations.reduce<Args | undefined>(
    (one, { name }) => one?.[name] as Args | undefined,
    row,
  );
  return typedValue(owner?.[field.leaf], field);
}

/** The same text for the rows that agree in these fields. */
export function pathOf(row: Args, fields: readonly PrismaField[]): string {
  return JSON.stringify(fields.map((field) => identityOf(valueIn(row, field), field)));
}

function isNullOnlyByRelation({ isNullable, relations }: PrismaField): boolean {
  return !isNullable && relations.some(({ isOptional }) => isOptional);
}
