import { Sql, sql } from '../sql.js';
import { alphabetsOf, type Dialect, patternOf, replacing, withoutAscii } from './dialect.js';

/** Older versions parse only so many nested calls. */
const MAX_NESTED_REPLACEMENTS = 6;
const UNIX_EPOCH_IN_JULIAN_DAYS = 2440587.5;

export const sqlite: Dialect = {
  sortsNullsLast: false,
  text: (column) => `CAST(${column} AS TEXT)`,
  decimal: (text) => `CAST(${text} AS NUMERIC)`,
  // There is no date type: TypeORM stores text, and Knex milliseconds.
  instant: (column) =>
    `(CASE typeof(${column}) WHEN 'text' ` +
    `THEN CAST(round((julianday(${column}) - ${UNIX_EPOCH_IN_JULIAN_DAYS}) * 86400000) AS INTEGER) ` +
    `ELSE ${column} END)`,
  timeOfDay: (column) =>
    `(CASE length(${column}) WHEN 5 THEN ${column} || ':00' WHEN 8 THEN ${column} ` +
    `ELSE rtrim(rtrim(${column}, '0'), '.') END)`,
  uuid: (column) => column,
  exact: (column) => `${column} COLLATE BINARY`,
  // Plain SQL, since not every driver can register a function.
  folded(column, pairs) {
    // U+0130 and the kelvin sign fold into ASCII. With them always there, one index serves any ASCII needle.
    const lower = `replace(replace(lower(${column}), char(304), 'i'), char(8490), 'k')`;
    const needed = withoutAscii(pairs);
    if (needed.length <= MAX_NESTED_REPLACEMENTS) return replacing(lower, needed);
    const [from, to] = alphabetsOf(needed);
    const next = sql`replace(folded, substr(${from}, step, 1), substr(${to}, step, 1))`;
    const loop = sql`WITH RECURSIVE folding(step, folded) AS (SELECT ${String(needed.length)}, ${lower} UNION ALL SELECT step - 1, ${next} FROM folding WHERE step > 0)`;
    const isAscii = `length(${column}) = length(CAST(${column} AS BLOB))`;
    return sql`(CASE WHEN ${isAscii} THEN lower(${column}) ELSE (${loop} SELECT folded FROM folding WHERE step = 0) END)`;
  },
  byCodePoint: (text) => text,
  // `LIKE` would ignore the case of ASCII even where it is to count.
  matches: (text, test, needle) =>
    sql`${text} GLOB ${patternOf(test, needle.replace(/[*?[]/g, '[$&]'), '*')}`,
  extremum: (column) => column,
  number: (value) =>
    typeof value === 'string' ? sql`CAST(${Sql.value(value)} AS NUMERIC)` : Sql.value(value),
  date: (value) => Sql.value(value.getTime()),
  dateLiteral: (value) => String(value.getTime()),
};
