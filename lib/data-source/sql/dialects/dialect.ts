import type { FieldKind } from '../../fields/field.js';
import type { CasePair } from '../../query/case-pairs.js';
import type { TextMatch } from '../../query/query.js';
import { Sql, sql } from '../sql.js';

/** Everything in which the databases differ. */
export interface Dialect {
  /** Whether nulls come last in ascending order unless told otherwise. */
  readonly sortsNullsLast: boolean;
  /** Any value as text. */
  text(column: string): string;
  /** Text that holds a number, as that number. */
  decimal(text: string): string;
  /** A date, in the form that `date` gives too. */
  instant(column: string): string;
  /** An `instant` less its microseconds. Left out where it has none. */
  toMilliseconds?(instant: string): string;
  /** A time of day as `toTimeText` writes it. Left out where there is a type for times. */
  timeOfDay?(column: string): string;
  /** A native UUID that sorts as its text does. */
  uuid(column: string): string;
  /** Text that equals only the very same text. */
  exact(column: string): string;
  /** The same in lower case. It must fold ASCII and these pairs, and may fold more. */
  folded(column: string, pairs: readonly CasePair[]): Sql;
  /** Makes `exact` or `folded` text order by code point. */
  byCodePoint(text: Sql | string): Sql | string;
  matches(text: Sql | string, test: TextMatch, needle: string): Sql;
  /** What `MIN` and `MAX` accept. */
  extremum(column: string, kind: FieldKind): string;
  /** A parameter. As text, it has more digits than a double holds. */
  number(value: number | string): Sql;
  date(value: Date): Sql;
  /** A date of the app's own, written into the SQL. */
  dateLiteral(value: Date): string;
}

export function timestampLiteral(value: Date): string {
  return `TIMESTAMP '${value.toISOString().slice(0, -1).replace('T', ' ')}'`;
}

export function patternOf(test: TextMatch, escaped: string, wildcard: string): Sql {
  return Sql.value((test === 'startswith' ? '' : wildcard) + escaped + (test === 'endswith' ? '' : wildcard));
}

/** The escape is not a backslash, whose own meaning depends on the server's settings. */
export function like(text: Sql | string, test: TextMatch, needle: string): Sql {
  return sql`${text} LIKE ${patternOf(test, needle.replace(/[!%_]/g, '!$&'), '%')} ESCAPE '!'`;
}

export function replacing(text: string, pairs: readonly CasePair[]): Sql {
  const ends = pairs.map(([from, to]) => sql`, ${Sql.value(from)}, ${Sql.value(to)})`);
  return Sql.join(['REPLACE('.repeat(pairs.length), text, ...ends]);
}

/** The letters to fold and what they fold to, as two parameters of the same length. */
export function alphabetsOf(pairs: readonly CasePair[]): [from: Sql, to: Sql] {
  return [Sql.value(pairs.map(([from]) => from).join('')), Sql.value(pairs.map(([, to]) => to).join(''))];
}

export function withoutAscii(pairs: readonly CasePair[]): CasePair[] {
  return pairs.filter(([, to]) => to > '\x7f');
}
