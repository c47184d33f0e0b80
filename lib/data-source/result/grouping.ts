import { type Field, isDecimal } from '../fields/field.js';
import { toUnits } from '../query/decimals.js';
import type { Level } from '../query/query.js';
import type { AggregateValue, Items } from './outcome.js';

/** What an engine knows about the entries of its page. */
export interface Grouper<Entry, Row> {
  rowOf(entry: Entry): Row;
  /** A primitive that is the same for the entries of one group. */
  identityOf(entry: Entry, depth: number): unknown;
  keyOf(entry: Entry, depth: number): unknown;
  /** Over the whole group, at that depth, to which the entry belongs. */
  aggregatesOf(entry: Entry, depth: number): readonly AggregateValue[];
}

/** Nests a sorted page into its groups. */
export function groupPage<Entry, Row>(
  entries: readonly Entry[],
  levels: readonly Level[],
  grouper: Grouper<Entry, Row>,
  depth = 0,
): Items<Row> {
  const level = levels[depth];
  if (!level) return { rows: entries.map((entry) => grouper.rowOf(entry)) };
  const parts = partition(entries, (entry) => grouper.identityOf(entry, depth));
  const groups = Array.from(parts.values(), (members) => {
    const items = groupPage(members, levels, grouper, depth + 1);
    return {
      level,
      key: grouper.keyOf(members[0], depth),
      itemCount: members.length,
      subgroupCount: 'groups' in items ? items.groups.length : undefined,
      aggregates: level.aggregates.length > 0 ? grouper.aggregatesOf(members[0], depth) : [],
      items,
    };
  });
  return { groups };
}

/** A primitive that is the same for equal keys, such as the decimals 1.5 and 1.50. */
export function identityOf(key: unknown, field: Field): unknown {
  if (key instanceof Date) return key.getTime();
  return key !== null && isDecimal(field) ? String(toUnits(key)) : key;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function partition<T, Key>(items: readonly T[], keyOf: (item: T) => Key): Map<Key, [T, ...T[]]> {
  const parts = new Map<Key, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const part = parts.get(key);
    if (part) part.push(item);
    else parts.set(key, [item]);
  }
  return parts;
}
