import { setImmediate } from 'node:timers/promises';
import { type Aggregate, checkPageSize, checkTreeSize, type Level, type Query } from '../query/query.js';
import { groupPage } from '../result/grouping.js';
import type { AggregateValue, Items, Outcome, TreeOutcome } from '../result/outcome.js';
import { GroupKey, pathIn } from './group-key.js';
import { groupTerms, rowTerms } from './ordering.js';
import type { Range, RowSet } from './row-set.js';
import { ALIAS_PREFIX, Selection } from './selection.js';
import type { SqlField } from './sql-fields.js';
import { ALWAYS, type Sql, sql } from './sql.js';
import { Summary } from './summary.js';

export async function runInSql<Row>(
  rows: RowSet<Row>,
  query: Query<SqlField>,
  keys: readonly SqlField[],
): Promise<Outcome<Row>> {
  if (query.pagesGroups) return pageOfGroups(rows, query);
  const counting = summarize(rows, query.aggregates);
  // A page that may be too long waits for the count, so that no row is loaded only to be refused.
  if (query.take > query.maxRows || !rows.engine.isPooled) checkPageSize(query, (await counting).total);
  // The count is the slower query, so it is sent before the page's SQL is built.
  else await Promise.race([counting, setImmediate()]);
  const paging = pageOfRows(rows, query, keys);
  const countAll = (): ReturnType<typeof summarize> => summarize(rows.withCondition(ALWAYS), []);
  const countingAll = query.countsUnfiltered
    ? rows.engine.isPooled
      ? countAll()
      : paging.then(countAll)
    : undefined;
  const [summary, items, unfiltered] = await Promise.all([counting, paging, countingAll]);
  return { ...summary, items, unfilteredTotal: unfiltered?.total };
}

export async function runTreeInSql<Row>(
  matches: RowSet<Row>,
  query: Query<SqlField>,
  key: SqlField,
  parentKey: SqlField,
): Promise<TreeOutcome<Row>> {
  const rows = query.filter ? matches.withCondition(isMatchOrAncestor(matches, key, parentKey)) : matches;
  checkTreeSize(query, (await summarize(rows, [])).total);
  const range = rangeOf({ ...query, skip: 0, take: Infinity });
  const entries = await rows.page(new Selection('p'), rowTerms(query.sort, [key]), range);
  checkTreeSize(query, entries.length);

  const summary = new Summary(rows, [{ field: parentKey, isDescending: false }], query.aggregates);
  const records = query.aggregates.length > 0 ? await summary.all() : [];
  return {
    rows: entries.map(({ row }) => row),
    aggregatesByParent: records.map((record) => [
      summary.keys[0]?.keyIn(record),
      summary.aggregatesIn(record),
    ]),
  };
}

async function summarize(
  rows: RowSet<unknown>,
  aggregates: readonly Aggregate<SqlField>[],
): Promise<Omit<Outcome<never>, 'items'>> {
  const summary = new Summary(rows, [], aggregates);
  const [record = {}] = await summary.all();
  return { total: summary.sizeIn(record), aggregates: summary.aggregatesIn(record) };
}

/** One row more than is allowed, to notice those that were added after the count. */
function rangeOf({ skip, take, maxRows }: Query<SqlField>): Range {
  return { offset: skip, limit: Math.min(take, maxRows + 1, Number.MAX_SAFE_INTEGER) };
}

async function pageOfRows<Row>(
  rows: RowSet<Row>,
  query: Query<SqlField>,
  keys: readonly SqlField[],
): Promise<Items<Row>> {
  const { levels } = query;
  const range = rangeOf(query);
  const columns = new Selection('p');
  const groupKeys = levels.map(
    ({ field }) => new GroupKey(field, rows.dialect, (value) => columns.add(value)),
  );
  const terms = [
    ...levels.flatMap((level) => groupTerms(level, rows.dialect)),
    ...rowTerms(query.sort, keys),
  ];
  const entries = await rows.page(columns, terms, range);
  checkPageSize(query, query.skip + entries.length);

  const aggregatesByPath = new Map<string, AggregateValue[]>();
  for (const [depth, { aggregates }] of levels.entries()) {
    if (aggregates.length === 0) continue;
    const summary = new Summary(rows, levels.slice(0, depth + 1), aggregates);
    for (const record of await summary.reaching(range))
      aggregatesByPath.set(pathIn(record, summary.keys), summary.aggregatesIn(record));
  }
  return groupPage(entries, levels, {
    rowOf: ({ row }) => row,
    identityOf: ({ record }, depth) => groupKeys[depth]?.identityIn(record),
    keyOf: ({ record }, depth) => groupKeys[depth]?.keyIn(record),
    // A group is missing only if the table changed between the queries.
    aggregatesOf: ({ record }, depth) =>
      aggregatesByPath.get(pathIn(record, groupKeys.slice(0, depth + 1))) ?? [],
  });
}

async function pageOfGroups<Row>(rows: RowSet<Row>, query: Query<SqlField>): Promise<Outcome<Row>> {
  const [level, next] = query.levels as [Level<SqlField>, ...Level<SqlField>[]];
  const total = await new Summary(rows, [level], []).countGroups();
  checkPageSize(query, total);
  const summary = new Summary(rows, [level], level.aggregates);
  const subgroupCountIn = next && summary.countSubgroups(next);
  const groups = (await summary.page(rangeOf(query))).map((record) => ({
    level,
    key: summary.keys[0]?.keyIn(record),
    itemCount: summary.sizeIn(record),
    subgroupCount: subgroupCountIn?.(record),
    aggregates: summary.aggregatesIn(record),
    items: null,
  }));
  checkPageSize(query, query.skip + groups.length);
  const aggregates = query.aggregates.length > 0 ? (await summarize(rows, query.aggregates)).aggregates : [];
  return { items: { groups }, total, aggregates };
}

/** Climbs through the source's own rows only. `UNION` drops repeats, so a circle of parents ends. */
function isMatchOrAncestor(matches: RowSet<unknown>, key: SqlField, parentKey: SqlField): Sql {
  const kept = `${ALIAS_PREFIX}kept`;
  const columns = new Selection('t');
  const [id, parent] = [columns.add(key.value), columns.add(parentKey.value)];
  const start = sql`SELECT ${id} AS id, ${parent} AS parent FROM ${matches.table(columns)}`;
  const everyRow = matches.withCondition(ALWAYS).table(columns);
  const climb = sql`SELECT grid.${id}, grid.${parent} FROM ${everyRow} JOIN ${kept} ON grid.${id} = ${kept}.parent`;
  return sql`${key.value} IN (WITH RECURSIVE ${kept} AS (${start} UNION ${climb}) SELECT id FROM ${kept})`;
}
