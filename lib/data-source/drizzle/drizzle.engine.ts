import { Column, is, type SQL, type SQLWrapper, sql as tag } from 'drizzle-orm';
import { MySqlDatabase } from 'drizzle-orm/mysql-core';
import { PgDatabase } from 'drizzle-orm/pg-core';
import { BaseSQLiteDatabase } from 'drizzle-orm/sqlite-core';
import { matchName } from '../fields/field.js';
import { misuse } from '../result/result.options.js';
import type { Entry } from '../sql/row-set.js';
import type { SqlColumn, SqlDialectName, SqlRecord } from '../sql/sql-engine.js';
import { Sql } from '../sql/sql.js';
import { SOURCE, SubqueryEngine, type SubqueryOptions } from '../sql/subquery.engine.js';
import { toParameter, traitsOf } from './column-types.js';
import { isSameColumn, QueryShape, type SelectConfig } from './query-shape.js';
import { decoderOf, rowReader, type Selected, selectedOf } from './selection.js';

/** The part of Drizzle's databases that is used here. SQLite's has `all` in place of `execute`. */
interface Database {
  readonly $client?: object;
  select(fields: object): { from(table: unknown): SQLWrapper & { _: { config: object } } };
  execute(query: SQL): Promise<unknown>;
  all(query: SQL): unknown;
}

/** Runs one request on a copy of a Drizzle select. */
export class DrizzleEngine<Row> extends SubqueryEngine<Row, SQLWrapper> {
  readonly dialect: SqlDialectName;
  readonly isPooled: boolean;
  readonly key: readonly string[] | undefined;
  protected readonly mayRepeatRows: boolean;

  private readonly db: Database;
  private readonly shape: QueryShape;
  private readonly selected: readonly Selected[];
  /** What the subquery selects, by alias. */
  private readonly fields: Record<string, SQL.Aliased>;
  /** The subquery, until `fields` changes. */
  private built: Sql | undefined;

  constructor(config: SelectConfig, db: object, options: SubqueryOptions<SQLWrapper>) {
    super(options);
    this.dialect = dialectOf(db);
    this.db = db as Database;
    // A transaction has no client, and a lone connection of `pg` has these parameters.
    const client = this.db.$client;
    this.isPooled = this.dialect !== 'sqlite' && client !== undefined && !('connectionParameters' in client);
    this.shape = new QueryShape(config);
    this.mayRepeatRows = this.shape.mayRepeatRows;
    this.selected = selectedOf(config.fields);
    this.fields = Object.fromEntries(this.selected.map(({ aliased }) => [aliased.fieldAlias, aliased]));
    const { primaryKey, isClosed } = this.shape;
    this.key = isClosed || primaryKey.length === 0 ? undefined : primaryKey;
  }

  shownColumn(field: string): SqlColumn | undefined {
    const paths = this.selected.map(({ path }) => path.join('.'));
    const found = this.selected[paths.indexOf(matchName(paths, field) ?? '')];
    return found && this.describe(found);
  }

  protected async execute(statement: Sql): Promise<SqlRecord[]> {
    const { texts, values } = statement.toTemplate();
    const query = tag(texts, ...values.map((value) => toParameter(value, this.dialect)));
    const result = await (this.dialect === 'sqlite' ? this.db.all(query) : this.db.execute(query));
    // Each driver answers in its own way: `{ rows }`, `[rows, columns]` or the rows themselves.
    if (!Array.isArray(result)) return (result as { rows: SqlRecord[] }).rows;
    return this.dialect === 'mysql' ? result[0] : result;
  }

  protected locate(field: string): SqlColumn | undefined {
    const shown = this.shownColumn(field);
    const column = shown ? undefined : this.shape.columnAt(field);
    if (!column) return shown;
    const selected = this.selected.find(({ source }) => isSameColumn(source, column));
    if (selected) return this.describe(selected);
    return this.shape.isClosed ? undefined : this.add(column);
  }

  protected override add(column: SQLWrapper): SqlColumn {
    return { ...this.traitsOf(column), ...super.add(column) };
  }

  protected addToQuery(column: SQLWrapper, alias: string): void {
    this.fields[alias] = tag`(${column.getSQL()})`.as(alias);
    this.built = undefined;
  }

  protected isOfOwnTable(column: SQLWrapper): boolean {
    return this.shape.isOfOwnTable(column);
  }

  /** Drizzle cannot copy a select, so a new one is given the caller's clauses. */
  protected subquery(): Sql {
    if (this.built) return this.built;
    const config = this.shape.unordered;
    const query = this.db.select(this.fields).from(config.table);
    Object.assign(query._.config, config, { fields: this.fields });
    return (this.built = Sql.value(tag`(${query.getSQL()})`));
  }

  protected quote(name: string): string {
    const mark = this.dialect === 'mysql' ? '`' : '"';
    return mark + name.replaceAll(mark, mark + mark) + mark;
  }

  protected override get keyNames(): readonly string[] {
    return [...super.keyNames, ...(this.key ?? [])];
  }

  protected override entriesOf(records: SqlRecord[]): Entry<Row>[] {
    const rowOf = rowReader<Row>(this.selected, this.shape);
    return records.map((record) => ({ row: rowOf(record), record }));
  }

  protected override async columnNames(): Promise<string[]> {
    return Object.keys(this.fields);
  }

  private describe({ source, aliased }: Selected): SqlColumn {
    return { ...this.traitsOf(source), sql: `${SOURCE}.${this.quote(aliased.fieldAlias)}` };
  }

  private traitsOf(source: unknown): Omit<SqlColumn, 'sql'> {
    const isNotNull = is(source, Column) && this.shape.isNotNull(source);
    return { ...traitsOf(decoderOf(source), this.dialect), isNullable: isNotNull ? false : undefined };
  }
}

function dialectOf(db: object): SqlDialectName {
  if (is(db, PgDatabase)) return 'postgres';
  if (is(db, MySqlDatabase)) return 'mysql';
  if (is(db, BaseSQLiteDatabase)) return 'sqlite';
  throw misuse('db must be a Drizzle database or transaction for PostgreSQL, MySQL or SQLite.');
}
