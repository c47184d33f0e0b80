import type { Order } from '../query/query.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlField } from './sql-fields.js';
import { groupedValue } from './stored-values.js';

/** One expression of an `ORDER BY`. */
export interface Term {
  readonly sql: string;
  readonly isDescending: boolean;
  readonly isNullable: boolean;
}

function sortTerm({ field, isDescending }: Order<SqlField>): Term {
  return { sql: field.value, isDescending, isNullable: field.column.isNullable !== false };
}

/** The sort fields, then the keys. A key is taken to hold no null unless its column says that it may. */
export function rowTerms(sort: readonly Order<SqlField>[], keys: readonly SqlField[]): Term[] {
  const keyTerms = keys.map(({ value, column }) => ({
    sql: value,
    isDescending: false,
    isNullable: column.isNullable === true,
  }));
  const terms = sort.map(sortTerm).map((term) => {
    const key = keyTerms.find(({ sql }) => sql === term.sql);
    return key ? { ...term, isNullable: key.isNullable } : term;
  });
  return [...terms, ...keyTerms];
}

/** A collation may take `ACME` for `Acme`. They are two groups, so the exact text breaks the tie. */
export function groupTerms(level: Order<SqlField>, dialect: Dialect): Term[] {
  const term = { ...sortTerm(level), sql: groupedValue(level.field, dialect) };
  return level.field.kind === 'text' ? [term, { ...term, sql: dialect.exact(term.sql) }] : [term];
}

/** What follows `ORDER BY`. `nameOf` gives what an expression is called where the clause will stand. */
export function orderClause(
  terms: readonly Term[],
  dialect: Dialect,
  nameOf = (sql: string): string => sql,
): string {
  const clauses = new Map<string, string>();
  for (const { sql, isDescending, isNullable } of terms) {
    const nulls = isNullable && dialect.sortsNullsLast ? ` NULLS ${isDescending ? 'LAST' : 'FIRST'}` : '';
    if (!clauses.has(sql)) clauses.set(sql, `${nameOf(sql)} ${isDescending ? 'DESC' : 'ASC'}${nulls}`);
  }
  return [...clauses.values()].join(', ');
}
