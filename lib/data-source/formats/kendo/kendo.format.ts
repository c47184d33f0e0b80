import type { FieldErrors } from '../../../core/invalid-input.js';
import type { KendoFormat } from '../../data-source.options.js';
import { partition } from '../../result/grouping.js';
import type { AggregateValue, Group, Items } from '../../result/outcome.js';
import type { AggregatesByField, DataSourceErrors } from '../../result/result.js';
import type { GridFormat } from '../grid-format.js';
import { readKendoRequest } from './kendo.reader.js';

/** How one response format writes each part. */
interface Shape {
  envelope(
    data: readonly unknown[],
    total: number,
    aggregates: unknown,
    errors: DataSourceErrors | null,
  ): object;
  aggregates(values: readonly AggregateValue[]): unknown;
  group(group: Group<unknown>, items: readonly unknown[] | null): object;
}

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
const keep = (name: string): string => name;

/** Kendo's formats read the same requests, and differ in the shape of the answer. */
export const KENDO_FORMATS: Record<KendoFormat, GridFormat> = {
  mvc: kendoFormat(mvcShape(capitalize)),
  'mvc-camel': kendoFormat(mvcShape(keep)),
  core: kendoFormat({
    envelope: (data, total, aggregates, errors) => ({ data, total, aggregates, errors }),
    aggregates: (values) => byField(values, keep),
    group: ({ level, key, itemCount, subgroupCount, aggregates }, items) => ({
      field: level.member,
      value: key,
      hasSubgroups: subgroupCount !== undefined,
      items,
      aggregates: byField(aggregates, keep),
      ...(!items && { itemCount, subgroupCount: subgroupCount ?? 0 }),
    }),
  }),
};

function kendoFormat(shape: Shape): GridFormat {
  const dataOf = (items: Items<unknown>): readonly unknown[] =>
    'rows' in items
      ? items.rows
      : items.groups.map((group) => shape.group(group, group.items && dataOf(group.items)));
  return {
    readsByFieldType: false,
    sizeKey: 'pageSize',
    read: readKendoRequest,
    write({ items, total, aggregates }, request, errors) {
      const values = request.aggregates.length > 0 ? shape.aggregates(aggregates) : null;
      return shape.envelope(dataOf(items), total, values, errorsOf(errors));
    },
    writeTree({ rows, aggregatesByParent }, request, errors) {
      const entries = aggregatesByParent.map(([parent, values]) => [parent ?? '', shape.aggregates(values)]);
      const values: unknown = request.aggregates.length > 0 ? Object.fromEntries(entries) : null;
      return shape.envelope(rows, rows.length, values, errorsOf(errors));
    },
  };
}

/** Null where there are none: even an empty object makes the client discard the data. */
function errorsOf(errors: FieldErrors | undefined): DataSourceErrors | null {
  if (!errors) return null;
  return Object.fromEntries(
    Object.entries(errors).map(([key, messages]) => [key, { errors: [...messages] }]),
  );
}

function mvcShape(spell: (name: string) => string): Shape {
  const spelled = (object: object): object =>
    Object.fromEntries(Object.entries(object).map(([name, value]) => [spell(name), value]));
  return {
    envelope: (data, total, aggregateResults, errors) => spelled({ data, total, aggregateResults, errors }),
    aggregates: (values) =>
      values.map(([{ member, name }, value]) =>
        spelled({ member, aggregateMethodName: capitalize(name), value }),
      ),
    group: ({ level, key, itemCount, subgroupCount, aggregates }, items) =>
      spelled({
        key,
        member: level.member,
        hasSubgroups: subgroupCount !== undefined,
        subgroupCount: subgroupCount ?? 0,
        itemCount,
        items,
        aggregates: byField(aggregates, spell),
      }),
  };
}

function byField(values: readonly AggregateValue[], spell: (name: string) => string): AggregatesByField {
  const members = partition(values, ([{ member }]) => member);
  return Object.fromEntries(
    Array.from(members, ([member, own]) => [
      member,
      Object.fromEntries(own.map(([{ name }, value]) => [spell(name), value])),
    ]),
  );
}
