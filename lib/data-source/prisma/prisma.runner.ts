import { quote } from '../../core/invalid-input.js';
import { isDecimal } from '../fields/field.js';
import { conditionOf } from '../query/condition.js';
import { averageOf } from '../query/decimals.js';
import { type Aggregate, checkPageSize, type Level, type Order, type Query } from '../query/query.js';
import type { FilterValue } from '../request/descriptors.js';
import { RefusedRequest } from '../request/refused-request.js';
import { groupPage, identityOf, partition } from '../result/grouping.js';
import type { AggregateValue, Items, Outcome } from '../result/outcome.js';
import { misuse } from '../result/result.options.js';
import { typedValue } from '../sql/stored-values.js';
import type { PrismaField } from './prisma-fields.js';
import { orderByOf, pathOf, type PrismaRows, valueIn } from './prisma-rows.js';
import type { Args } from './prisma-types.js';
import { lacks, withPaths } from './row-shape.js';
import { combine, whereOf } from './where.js';

type Aggregates = readonly Aggregate<PrismaField>[];
type Levels = readonly Level<PrismaField>[];

/** Prisma counts rows in 32 bits. */
const MAX_COUNT = 2 ** 31 - 1;
const MAX_GROUP_QUERIES = 100;

/** `source` holds the app's own rows, and `shape` its `select`, `include` and `omit`. */
export async function runInPrisma(
  source: PrismaRows,
  query: Query<PrismaField>,
  keys: readonly PrismaField[],
  shape: Args,
): Promise<Outcome<Args>> {
  const rows = source.narrowed(whereOf(query.filter));
  if (query.pagesGroups) return pageOfGroups(rows, query);
  const counting = summarize(rows, query.aggregates);
  // A page that may be too long waits for the count, so that no row is loaded only to be refused.
  if (query.take > query.maxRows) checkPageSize(query, (await counting).total);
  const [summary, items, unfilteredTotal] = await Promise.all([
    counting,
    pageOfRows(rows, query, keys, shape),
    query.countsUnfiltered ? source.count() : undefined,
  ]);
  return { ...summary, items, unfilteredTotal };
}

async function summarize(rows: PrismaRows, aggregates: Aggregates): Promise<Omit<Outcome<never>, 'items'>> {
  if (aggregates.length === 0) return { total: await rows.count(), aggregates: [] };
  const record = await rows.model.aggregate({ where: rows.where, ...aggregateArgs(aggregates) });
  return { total: sizeIn(record), aggregates: aggregatesIn(record, aggregates) };
}

async function pageOfRows(
  rows: PrismaRows,
  query: Query<PrismaField>,
  keys: readonly PrismaField[],
  shape: Args,
): Promise<Items<Args>> {
  const { levels, skip } = query;
  const orders: Order<PrismaField>[] = [
    ...levels,
    ...query.sort,
    ...keys.map((field) => ({ field, isDescending: false })),
  ];
  const distinct = Array.from(partition(orders, ({ field }) => field.name).values(), ([first]) => first);
  const fields = levels.map(({ field }) => field);
  const widened = withPaths(shape, fields);
  // One row more than is allowed, to notice those that were added after the count.
  const take = Math.min(query.take, query.maxRows + 1, MAX_COUNT);
  const page = await rows.page(widened.shape, distinct, Math.min(skip, MAX_COUNT), take);
  checkPageSize(query, skip + page.length);
  const hidden = fields.find((field) => page.some((row) => lacks(row, field)));
  if (hidden) throw misuse(`rows cannot be grouped by "${hidden.name}", which the client omits. Select it.`);

  const records: Map<string, Args>[] = [];
  for (const [depth, { aggregates }] of levels.entries())
    if (aggregates.length > 0)
      records[depth] = await groupsOf(rows, page, levels.slice(0, depth + 1), aggregates);
  const items = groupPage(page, levels, {
    rowOf: (row) => row,
    identityOf: (row, depth) =>
      identityOf(valueIn(row, fields[depth] as PrismaField), fields[depth] as PrismaField),
    keyOf: (row, depth) => valueIn(row, fields[depth] as PrismaField),
    // A group is missing only if the table changed between the queries.
    aggregatesOf: (row, depth) =>
      aggregatesIn(
        records[depth]?.get(pathOf(row, fields.slice(0, depth + 1))),
        levels[depth]?.aggregates ?? [],
      ),
  });
  page.forEach(widened.strip);
  return items;
}

async function pageOfGroups(rows: PrismaRows, query: Query<PrismaField>): Promise<Outcome<Args>> {
  const [level, next] = query.levels as [Level<PrismaField>, ...Level<PrismaField>[]];
  const { field } = level;
  const records = await groupBy(rows, [level], level.aggregates, query.maxRows);
  const page = records.slice(query.skip, query.skip + query.take);
  const subgroups = next && (await groupBy(among(rows, page, [field]), [level, next], [], query.maxRows));
  const byParent = partition(subgroups ?? [], (record) => pathOf(record, [field]));
  const groups = page.map((record) => ({
    level,
    key: valueIn(record, field),
    itemCount: sizeIn(record),
    subgroupCount: next && (byParent.get(pathOf(record, [field]))?.length ?? 0),
    aggregates: aggregatesIn(record, level.aggregates),
    items: null,
  }));
  const aggregates = query.aggregates.length > 0 ? (await summarize(rows, query.aggregates)).aggregates : [];
  return { items: { groups }, total: records.length, aggregates };
}

/** The whole groups to which the rows of a page belong, by their path. */
async function groupsOf(
  rows: PrismaRows,
  page: readonly Args[],
  levels: Levels,
  aggregates: Aggregates,
): Promise<Map<string, Args>> {
  const fields = levels.map(({ field }) => field);
  if (fields.every(({ relations }) => relations.length === 0)) {
    const records = await groupBy(among(rows, page, fields), levels, aggregates, Infinity);
    return new Map(records.map((record) => [pathOf(record, fields), record]));
  }
  // `groupBy` takes no relation's field, so each group takes a query of its own.
  const groups = partition(page, (row) => pathOf(row, fields));
  if (groups.size > MAX_GROUP_QUERIES)
    refuseGroups(
      fields,
      `Prisma cannot aggregate more than ${MAX_GROUP_QUERIES} groups of a relation's field. Ask for a shorter page`,
    );
  const records = new Map<string, Args>();
  for (const [path, members] of groups)
    records.set(
      path,
      await rows.model.aggregate({ where: among(rows, members, fields).where, ...aggregateArgs(aggregates) }),
    );
  return records;
}

function refuseGroups(fields: readonly PrismaField[], reason: string): never {
  throw RefusedRequest.at(
    'group',
    `group by ${fields.map(({ name }) => quote(name)).join(' and ')} is refused: ${reason}`,
  );
}

/** The rows that agree in these fields with one of the samples. */
function among(rows: PrismaRows, samples: readonly Args[], fields: readonly PrismaField[]): PrismaRows {
  const tests = Array.from(partition(samples, (row) => pathOf(row, fields)).values(), ([row]) =>
    combine(
      'AND',
      fields.map((field) => whereOf(conditionOf(field, 'eq', [valueIn(row, field) as FilterValue], false))),
    ),
  );
  return rows.narrowed(combine('OR', tests));
}

/** Prisma cannot count groups, so it loads them, and at most `max`. */
async function groupBy(
  rows: PrismaRows,
  levels: Levels,
  aggregates: Aggregates,
  max: number,
): Promise<Args[]> {
  const own = Array.from(partition(levels, ({ field }) => field.name).values(), ([first]) => first);
  const fields = own.map(({ field }) => field);
  if (fields.some(({ relations }) => relations.length > 0))
    refuseGroups(fields, "Prisma cannot page groups by a relation's field. Make it a field of a view");
  const records = await rows.model.groupBy({
    by: fields.map(({ leaf }) => leaf),
    where: rows.where,
    orderBy: own.map(orderByOf),
    take: Math.min(max + 1, MAX_COUNT),
    ...aggregateArgs(aggregates),
  });
  if (records.length > max) refuseGroups(fields, `Prisma cannot count more than ${max} groups`);
  if (partition(records, (record) => pathOf(record, fields)).size < records.length)
    refuseGroups(fields, 'Prisma splits a group whose times differ only in microseconds');
  return records;
}

function aggregateArgs(aggregates: Aggregates): Args {
  const args: Record<string, Args> = { _count: { _all: true } };
  for (const { field, name } of aggregates) {
    const parts = name === 'count' ? [] : name === 'average' ? ['_sum', '_count'] : [`_${name}`];
    for (const part of parts) (args[part] ??= {})[field.leaf] = true;
  }
  return args;
}

function sizeIn(record: Args): number {
  return Number((record._count as Args)._all);
}

function aggregatesIn(record: Args | undefined, aggregates: Aggregates): AggregateValue[] {
  if (!record || sizeIn(record) === 0) return [];
  const valueOf = ({ field, name }: Aggregate<PrismaField>): unknown => {
    const read = (part: string): unknown => (record[part] as Args)[field.leaf];
    if (name === 'count') return sizeIn(record);
    if (name === 'min' || name === 'max') return typedValue(read(`_${name}`), field);
    const sum = typedValue(read('_sum') ?? 0, field);
    return name === 'sum' ? sum : averageOf(sum, Number(read('_count')), isDecimal(field));
  };
  return aggregates.map((aggregate) => [aggregate, valueOf(aggregate)]);
}
