import { matchName } from '../fields/field.js';

/** Where fields are in the database. `Column` is how the library names a column or an expression. */
export interface ColumnOptions<Column> {
  /** The column or expression of a listed field that is not found by its name. It is trusted SQL. */
  columns?: Readonly<Record<string, Column>>;
  /** An indexed column that holds a field's text in lower case, for filters that ignore case. */
  foldedColumns?: Readonly<Record<string, Column>>;
}

export function overrideOf<Column>(
  columns: Readonly<Record<string, Column>> = {},
  field: string,
): Column | undefined {
  const name = matchName(Object.keys(columns), field);
  return name === undefined ? undefined : columns[name];
}
