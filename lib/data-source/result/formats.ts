import type { DataSourceFormat } from '../data-source.options.js';
import { partition } from './grouping.js';
import type { AggregateValue, Group } from './outcome.js';
import type { AggregatesByField, DataSourceErrors } from './result.js';

/** How one response format writes each part. */
export interface ResultFormat {
  envelope(data: unknown[], total: number, aggregates: unknown, errors: DataSourceErrors | null): object;
  aggregates(values: readonly AggregateValue[]): unknown;
  group(group: Group<unknown>, items: unknown[] | null): object;
}

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);
const keep = (name: string): string => name;

export const RESULT_FORMATS: Record<DataSourceFormat, ResultFormat> = {
  mvc: mvcFormat(capitalize),
  'mvc-camel': mvcFormat(keep),
  core: {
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
  },
};

function mvcFormat(spell: (name: string) => string): ResultFormat {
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
