import { Sql, sql } from '../sql.js';
import { alphabetsOf, type Dialect, like, timestampLiteral, withoutAscii } from './dialect.js';

// For an ordinary text column the planner drops both the cast and the collation, so its indexes still match.
const exact = (column: string): string => `CAST(${column} AS text) COLLATE "default"`;

export const postgres: Dialect = {
  sortsNullsLast: true,
  text: (column) => `CAST(${column} AS text)`,
  decimal: (text) => `CAST(${text} AS numeric)`,
  instant: (column) => column,
  toMilliseconds: (instant) => `date_trunc('milliseconds', ${instant})`,
  uuid: (column) => column,
  exact,
  folded(column, pairs) {
    const lower = `lower(${exact(column)})`;
    const needed = withoutAscii(pairs);
    if (needed.length === 0) return sql`${lower}`;
    const [from, to] = alphabetsOf(needed);
    // What `lower` knows depends on the database's locale. The planner settles this test, leaving one branch.
    return sql`(CASE WHEN lower(${from}) = ${to} THEN ${lower} ELSE lower(translate(${exact(column)}, ${from}, ${to})) END)`;
  },
  byCodePoint: (text) => sql`(${text}) COLLATE "C"`,
  matches: like,
  extremum: (column, kind) =>
    kind === 'boolean' ? `CAST(${column} AS integer)` : kind === 'text' ? `CAST(${column} AS text)` : column,
  // Left untyped, it would take the column's type, and 1.5 or 3e9 would be an error beside an integer.
  number: (value) => sql`CAST(${Sql.value(value)} AS ${Number.isSafeInteger(value) ? 'bigint' : 'numeric'})`,
  date: Sql.value,
  dateLiteral: timestampLiteral,
};
