import { Sql, sql } from '../sql.js';
import { type Dialect, like, replacing, timestampLiteral } from './dialect.js';

// The newest collation that MySQL and MariaDB share. It knows the cases of Unicode 5.2, and not the rest.
const COLLATION = 'utf8mb4_unicode_520_ci';
const UNKNOWN_TO_COLLATION =
  /[ς\u037f\u0526-\u052e\u10c7-\u1cbf\u2c2f\u2cf2\ua660\ua698-\ua69a\ua78d-\ua7ff\u{104b0}-\u{1ffff}]/u;

const text = (column: string): string => `CONVERT(${column} USING utf8mb4)`;

export const mysql: Dialect = {
  sortsNullsLast: false,
  text,
  // Without `CONCAT`, the server skips the text and casts the float itself, or an enum's index.
  decimal: (value) => `CAST(CONCAT(${value}) AS DECIMAL(65, 30))`,
  instant: (column) => column,
  toMilliseconds: (instant) => `(${instant} - INTERVAL MICROSECOND(${instant}) % 1000 MICROSECOND)`,
  // MariaDB sorts a UUID by its last group first.
  uuid: text,
  // Bytes, because every collation that both servers have ignores trailing spaces.
  exact: (column) => `CAST(${text(column)} AS BINARY)`,
  folded: (column, pairs) =>
    replacing(
      `CAST(LOWER(${text(column)} COLLATE ${COLLATION}) AS BINARY)`,
      pairs.filter(([from]) => UNKNOWN_TO_COLLATION.test(from)),
    ),
  byCodePoint: (value) => value,
  matches: like,
  // The least of some `bit` values would come back as the bytes of its digit.
  extremum: (column, kind) => (kind === 'boolean' ? `${column} + 0` : column),
  // Text beside a number would be compared as a double.
  number: (value) =>
    typeof value === 'string' ? sql`CAST(${Sql.value(value)} AS DECIMAL(65, 30))` : Sql.value(value),
  date: Sql.value,
  dateLiteral: timestampLiteral,
};
