import type { BindingType } from '../../models/types/binding-type.js';
import type { Field } from '../fields/field.js';
import type { Sql } from './sql.js';

/** The SQL that an engine speaks. `mysql` covers MariaDB. */
export type SqlDialectName = 'postgres' | 'mysql' | 'sqlite';

/** One row of a result, by column name. */
export type SqlRecord = Record<string, unknown>;

/** Where a field is in the database. Only `sql` is required. */
export interface SqlColumn {
  /** A quoted column, or an expression in parentheses. It is trusted, so never build it from a request. */
  sql: string;
  /** Its type, where `fields` gives none. */
  type?: BindingType;
  /** False saves ordering its nulls, so that PostgreSQL can use a plain index. Default true. */
  isNullable?: boolean;
  /** Set for a column of a to-many join. It can be filtered by, but not sorted, grouped or aggregated. */
  isMany?: boolean;
  /** Set where a join may or may not be to-many. The rows are counted to tell, before they are sorted by it. */
  mayBeMany?: boolean;
  /**
   * Set for a type that compares in its own way: a date with no time, a 4-byte float, a native UUID, or PostgreSQL's
   * `money`, `inet` and `char(n)`. If it is `unknown`, as it is by default without `type`, the database is asked.
   */
  storage?: 'day' | 'float' | 'uuid' | 'money' | 'inet' | 'padded' | 'unknown';
  /** The values of a native enum. */
  members?: readonly (string | number)[];
  /** A column that holds the same text in lower case, for filters that ignore case to use its index. */
  folded?: string;
  /** Converts between the value in a row and the one that is stored, where they differ. */
  transformer?: { to(value: unknown): unknown; from(value: unknown): unknown };
  /** @internal */
  refusals?: Field['refusals'];
}

/** The rows that an engine is to load. */
export interface SqlPage {
  /** Further expressions to select, by alias. */
  readonly columns: Readonly<Record<string, string>>;
  readonly where: Sql;
  /** What follows `ORDER BY`. */
  readonly orderBy: string;
  /** Undefined for an engine that repeats rows, since `where` then picks the page. */
  readonly range: { readonly limit: number; readonly offset: number } | undefined;
}

/** Runs the SQL of a `DataSourceRequest` through some library. Give it to `toSqlDataSourceResult`. */
export interface SqlEngine<Row = SqlRecord> {
  readonly dialect: SqlDialectName;
  /** The fields that identify a row. Default `id`. */
  readonly key?: readonly string[];
  /** Set if a join can repeat a row, so that rows must be counted by their key. It needs `page`. */
  readonly repeatsRows?: boolean;
  /** Set if each query gets a connection of its own, so that two may run at once. */
  readonly isPooled?: boolean;
  /** The column of a listed field or a key. The name is always the app's own, never a client's. */
  column(field: string): SqlColumn | undefined;
  /** The column that a client names where there is no list. Without this, `fields` is required. */
  shownColumn?(field: string): SqlColumn | undefined;
  /** Called once, after the last `column` and before the queries for rows and totals. */
  prepare?(): Promise<void>;
  /** `SELECT columns FROM source WHERE (the source's own conditions) AND (where)`, with no order. */
  select(columns: string, where: Sql): Sql;
  /** Runs a `SELECT`. */
  run(statement: Sql): Promise<SqlRecord[]>;
  /** Loads each row once, with a record of the page's `columns`. By default rows are what `SELECT *` gives. */
  page?(page: SqlPage): Promise<{ row: Row; record: SqlRecord }[]>;
}
