import { DEFAULT_KEY, misuse } from '../result/result.options.js';
import { type ColumnOptions, overrideOf } from './column.options.js';
import { type Entry, limitClause, plainEntries } from './row-set.js';
import { ALIAS_PREFIX } from './selection.js';
import type { SqlColumn, SqlDialectName, SqlEngine, SqlPage, SqlRecord } from './sql-engine.js';
import { type Sql, sql } from './sql.js';

/** The options of a query builder whose query is run as a subquery. */
export interface SubqueryOptions<Column> extends ColumnOptions<Column> {
  /** Whether equal rows count once. Default: only if some join is on anything but the joined table's `id`. */
  distinct?: boolean;
}

/** What the caller's query is called in ours. */
export const SOURCE = `${ALIAS_PREFIX}rows`;

/** The errors of PostgreSQL and MySQL for a subquery with two columns of one name, as a star over a join gives. */
const REPEATED_NAME_CODES: readonly unknown[] = ['42702', 'ER_DUP_FIELDNAME'];

const ADDED_ALIAS = new RegExp(`${ALIAS_PREFIX}c\\d+`, 'g');

/**
 * Runs one request, with the caller's query as a subquery. Its conditions, groups, unions and limits
 * therefore hold whatever they are, and whatever it selects can be a field.
 * `Column` is how the library names a column or an expression.
 */
export abstract class SubqueryEngine<Row, Column> implements SqlEngine<Row> {
  abstract readonly dialect: SqlDialectName;
  abstract readonly isPooled: boolean;

  /** Whether a join may give a row several times. */
  protected abstract readonly mayRepeatRows: boolean;

  /** The columns that we have the query select besides its own, with their aliases. */
  private readonly added = new Map<Column, string>();
  /** Those of the aliases that come from a join, and so must not tell rows apart. */
  private readonly joinedAliases = new Set<string>();
  /** The columns that do tell rows apart. Undefined if all do. */
  private ownColumns: string[] | undefined;

  constructor(private readonly options: SubqueryOptions<Column> & { key?: string | readonly string[] }) {}

  /** Runs a `SELECT` through the library. */
  protected abstract execute(statement: Sql): Promise<SqlRecord[]>;

  /** The column of a field that the `columns` option does not name. */
  protected abstract locate(field: string): SqlColumn | undefined;

  /** Has the query select one more column. */
  protected abstract addToQuery(column: Column, alias: string): void;

  /** Whether a column is known to be of the query's own table. */
  protected abstract isOfOwnTable(column: Column): boolean;

  /** The query as it stands, in parentheses. */
  protected abstract subquery(): Sql;

  /** A column of the query, quoted. */
  protected abstract quote(name: string): string;

  run(statement: Sql): Promise<SqlRecord[]> {
    return this.execute(statement).catch((cause?: { code?: unknown }) => {
      if (!REPEATED_NAME_CODES.includes(cause?.code)) throw cause;
      const fix = "Select one table's columns and give the others aliases, and name each column's table";
      throw Object.assign(misuse(`two columns of the query have the same name. ${fix}.`), { cause });
    });
  }

  column(field: string): SqlColumn | undefined {
    const override = overrideOf(this.options.columns, field);
    const column = override ? this.add(override) : this.locate(field);
    const folded = overrideOf(this.options.foldedColumns, field);
    if (column && this.keyNames.includes(field))
      for (const alias of column.sql.match(ADDED_ALIAS) ?? []) this.joinedAliases.delete(alias);
    return column && folded ? { ...column, folded: this.add(folded).sql } : column;
  }

  async prepare(): Promise<void> {
    if (this.joinedAliases.size === 0) return;
    const added = [...this.added.values()];
    const names = [...(await this.columnNames()).filter((name) => !added.includes(name)), ...added];
    this.ownColumns = names.filter((name) => !this.joinedAliases.has(name)).map((name) => this.quote(name));
  }

  /** `order` is the `ORDER BY` that will follow, whose columns must be selected too. */
  select(columns: string, where: Sql, order = ''): Sql {
    const from = sql`FROM ${this.subquery()} ${SOURCE} WHERE ${where}`;
    if (!this.isDistinct) return sql`SELECT ${columns} ${from}`;
    // A joined column that only the filter needs is left behind, or each child would count as a row.
    const needed = [...new Set(`${columns} ${order}`.match(ADDED_ALIAS))];
    const list = this.ownColumns?.concat(needed.filter((alias) => this.joinedAliases.has(alias))).join(', ');
    // PostgreSQL cannot compare a `json` column, but it can the row's text.
    const distinct =
      this.dialect === 'postgres'
        ? `DISTINCT ON (CAST(${list ? `ROW(${list})` : SOURCE} AS text))`
        : 'DISTINCT';
    return sql`SELECT ${columns} FROM (SELECT ${distinct} ${list || '*'} ${from}) ${SOURCE}`;
  }

  async page({ columns, where, orderBy, range }: SqlPage): Promise<Entry<Row>[]> {
    const list = ['*', ...Object.entries(columns).map(([alias, value]) => `${value} AS ${alias}`)].join(', ');
    const select = this.select(list, where, orderBy);
    const records = await this.run(sql`${select} ORDER BY ${orderBy}${range ? limitClause(range) : ''}`);
    return this.entriesOf(records);
  }

  protected get keyNames(): readonly string[] {
    return [this.options.key ?? DEFAULT_KEY].flat();
  }

  protected entriesOf(records: SqlRecord[]): Entry<Row>[] {
    return plainEntries(records);
  }

  /** The names of the query's columns. A star hides them, so they are read off a row. */
  protected async columnNames(): Promise<string[]> {
    const [record = {}] = await this.run(sql`SELECT * FROM ${this.subquery()} ${SOURCE} LIMIT 1`);
    return Object.keys(record);
  }

  /** Has the query select a column under an alias of ours, which is taken off the rows again. */
  protected add(column: Column): SqlColumn {
    let alias = this.added.get(column);
    if (!alias) {
      this.added.set(column, (alias = `${ALIAS_PREFIX}c${this.added.size}`));
      this.addToQuery(column, alias);
      if (this.isDistinct && !this.isOfOwnTable(column)) this.joinedAliases.add(alias);
    }
    return { sql: `${SOURCE}.${alias}`, mayBeMany: this.joinedAliases.has(alias) };
  }

  private get isDistinct(): boolean {
    return this.options.distinct ?? this.mayRepeatRows;
  }
}
