import { Column, getTableColumns, getTableName, is, SQL, sql, Subquery, Table } from 'drizzle-orm';
import { partition } from '../result/grouping.js';
import { ALIAS_PREFIX } from '../sql/selection.js';
import type { SqlRecord } from '../sql/sql-engine.js';
import type { QueryShape } from './query-shape.js';

/** What turns a driver's value into a row's: a column, or what `mapWith` was given. */
export interface Decoder {
  mapFromDriverValue(value: unknown): unknown;
}

/** One value of a row. */
export interface Selected {
  readonly path: readonly string[];
  /** As the caller wrote it. */
  readonly source: unknown;
  /** The same under a name that no other has, which a subquery needs. */
  readonly aliased: SQL.Aliased;
  readonly decoder: Decoder;
}

/** The values of a selection, whose objects may be nested. */
export function selectedOf(fields: object): Selected[] {
  return leavesOf(fields, []).map(([path, source], index) => {
    const expression = is(source, SQL)
      ? source
      : sql`${is(source, Subquery) ? sql`(${source._.sql})` : source}`;
    // The caller's own alias stays, since the query may group or order by it.
    const aliased = is(source, SQL.Aliased) ? source : expression.as(`${ALIAS_PREFIX}f${index}`);
    return { path, source, aliased, decoder: decoderOf(source) };
  });
}

export function decoderOf(source: unknown): Decoder {
  if (is(source, Column)) return source;
  if (is(source, SQL.Aliased)) return decoderOf(source.sql);
  if (is(source, Subquery)) return decoderOf(Object.values(source._.selectedFields)[0]);
  return (source as { decoder?: Decoder }).decoder ?? decoderOf(sql``);
}

/** Makes of a record the row that Drizzle would, with null for an object whose table an outer join did not find. */
export function rowReader<Row>(selected: readonly Selected[], shape: QueryShape): (record: SqlRecord) => Row {
  const nested = selected.filter(({ path, source }) => path.length === 2 && is(source, Column));
  const optional = [...partition(nested, ({ path }) => path[0] as string)].filter(([, members]) => {
    const [table, another] = new Set(members.map(({ source }) => getTableName((source as Column).table)));
    return another === undefined && shape.isOptional(table as string);
  });
  return (record) => {
    const row: SqlRecord = {};
    for (const { path, aliased, decoder } of selected) {
      let owner = row;
      for (let depth = 0; depth < path.length - 1; depth++)
        owner = (owner[path[depth] as string] ??= {}) as SqlRecord;
      const value = record[aliased.fieldAlias];
      owner[path.at(-1) as string] = value === null ? null : decoder.mapFromDriverValue(value);
    }
    for (const [name, members] of optional)
      if (members.every(({ aliased }) => record[aliased.fieldAlias] === null)) row[name] = null;
    return row as Row;
  };
}

function leavesOf(fields: object, path: readonly string[]): (readonly [path: string[], source: unknown])[] {
  return Object.entries(fields).flatMap(([name, field]: [string, object]) => {
    const isLeaf = is(field, Column) || is(field, SQL) || is(field, SQL.Aliased) || is(field, Subquery);
    if (isLeaf) return [[[...path, name], field] as const];
    return leavesOf(is(field, Table) ? getTableColumns(field) : field, [...path, name]);
  });
}
