import { checkPageSize, checkTreeSize, type Level, type Order, type Query } from '../query/query.js';
import { type Grouper, groupPage, partition } from '../result/grouping.js';
import type { Outcome, TreeOutcome } from '../result/outcome.js';
import { aggregateRows } from './aggregating.js';
import type { ArrayField } from './array-fields.js';
import { filterRows } from './filtering.js';
import { firstInOrder } from './sorting.js';

export function runOnArray<Row>(
  rows: readonly Row[],
  query: Query<ArrayField>,
  keys: readonly ArrayField[],
): Outcome<Row> {
  const matches = filterRows(rows, query.filter);
  const aggregates = aggregateRows(matches, query.aggregates);
  if (query.pagesGroups) return { ...pageOfGroups(matches, query), aggregates };
  const page = pageOf(matches, [...query.levels, ...query.sort, ...keys.map(ascending)], query);
  const items = groupPage(page, query.levels, grouperOf(matches, query.levels));
  return { items, total: matches.length, unfilteredTotal: rows.length, aggregates };
}

export function runOnTree<Row>(
  rows: readonly Row[],
  query: Query<ArrayField>,
  key: ArrayField,
  parentKey: ArrayField,
): TreeOutcome<Row> {
  const byKey = new Map(rows.map((row) => [key.read(row), row]));
  byKey.delete(null);
  const kept = new Set(filterRows(rows, query.filter));
  // A set's loop reaches what is added during it, and each row only once, so a circle of parents ends.
  for (const row of kept) {
    const parent = byKey.get(parentKey.read(row));
    if (parent !== undefined) kept.add(parent);
  }
  checkTreeSize(query, kept.size);
  const sorted = firstInOrder([...kept], [...query.sort, ascending(key)], Infinity);
  const aggregatesByParent = Array.from(
    partition(sorted, parentKey.read).values(),
    (children) => [parentKey.show(children[0]), aggregateRows(children, query.aggregates)] as const,
  );
  return { rows: sorted, aggregatesByParent };
}

function ascending(field: ArrayField): Order<ArrayField> {
  return { field, isDescending: false };
}

function pageOf<Row>(
  rows: readonly Row[],
  orders: readonly Order<ArrayField>[],
  query: Query<ArrayField>,
): Row[] {
  checkPageSize(query, rows.length);
  return query.skip < rows.length
    ? firstInOrder(rows, orders, query.skip + query.take).slice(query.skip)
    : [];
}

function pageOfGroups<Row>(rows: readonly Row[], query: Query<ArrayField>): Omit<Outcome<Row>, 'aggregates'> {
  const [level, next] = query.levels as [Level<ArrayField>, ...Level<ArrayField>[]];
  const parts = partition(rows, level.field.read);
  const leaders = Array.from(parts.values(), ([first]) => first);
  const groups = pageOf(leaders, [level], query).map((leader) => {
    const members = parts.get(level.field.read(leader)) ?? [];
    return {
      level,
      key: level.field.show(leader),
      itemCount: members.length,
      subgroupCount: next && new Set(members.map(next.field.read)).size,
      aggregates: aggregateRows(members, level.aggregates),
      items: null,
    };
  });
  return { items: { groups }, total: parts.size };
}

function grouperOf<Row>(matches: readonly Row[], levels: readonly Level<ArrayField>[]): Grouper<Row, Row> {
  const levelAt = (depth: number): Level<ArrayField> => levels[depth] as Level<ArrayField>;
  // Only the groups that reach the page are ever split further.
  const splits = new Map<readonly Row[], Map<unknown, Row[]>>();
  const wholeGroupOf = (row: Row, depth: number): readonly Row[] => {
    const parent = depth === 0 ? matches : wholeGroupOf(row, depth - 1);
    const { read } = levelAt(depth).field;
    if (!splits.has(parent)) splits.set(parent, partition(parent, read));
    return splits.get(parent)?.get(read(row)) ?? [];
  };
  return {
    rowOf: (row) => row,
    identityOf: (row, depth) => levelAt(depth).field.read(row),
    keyOf: (row, depth) => levelAt(depth).field.show(row),
    aggregatesOf: (row, depth) => aggregateRows(wholeGroupOf(row, depth), levelAt(depth).aggregates),
  };
}
