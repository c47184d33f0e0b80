import type { Knex } from 'knex';
import type { SqlColumn, SqlDialectName, SqlRecord } from '../sql/sql-engine.js';
import { Sql } from '../sql/sql.js';
import { SOURCE, SubqueryEngine, type SubqueryOptions } from '../sql/subquery.engine.js';
import { QueryShape, stateOf } from './query-shape.js';

/** A column such as `e.name`, or a raw expression. */
type KnexColumn = string | Knex.Raw;

export type KnexOptions = SubqueryOptions<KnexColumn>;

const DIALECTS = new Map<string, SqlDialectName>([
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['sqlite3', 'sqlite'],
]);

/** Runs one request on a copy of a Knex query. */
export class KnexEngine<Row> extends SubqueryEngine<Row, KnexColumn> {
  readonly dialect: SqlDialectName;
  readonly isPooled: boolean;
  protected readonly mayRepeatRows: boolean;

  private readonly query: Knex.QueryBuilder;
  private readonly shape: QueryShape;

  constructor(
    private readonly original: Knex.QueryBuilder,
    options: KnexOptions,
  ) {
    super(options);
    const { dialect } = original.client;
    this.dialect = DIALECTS.get(dialect) ?? (dialect as SqlDialectName);
    this.isPooled = !Reflect.get(original.client, 'transacting') && !stateOf(original)._connection;
    this.query = original.clone();
    const shape = (this.shape = new QueryShape(original));
    this.mayRepeatRows = shape.mayRepeatRows;
    delete stateOf(this.query)._single.as;
    if (!shape.needsOrder) void this.query.clear('order');
    // A bare star over a join would give several columns called `id`, which no subquery may.
    if (!shape.hasColumns) void this.query.select(shape.hasJoins && shape.table ? `${shape.table}.*` : '*');
  }

  protected async execute(statement: Sql): Promise<SqlRecord[]> {
    const { client } = this.original;
    const { text, values } = statement.render();
    // A builder rather than a raw query, so that every driver gives plain rows and the app's hooks see them.
    const query = client.queryBuilder().select(client.raw(text.slice('SELECT '.length), values));
    const { _options, _connection, _timeout, _cancelOnTimeout } = stateOf(this.original);
    Object.assign(stateOf(query), { _options, _connection, _timeout, _cancelOnTimeout });
    const context: unknown = this.original.queryContext();
    return (await (context === undefined ? query : query.queryContext(context))) as SqlRecord[];
  }

  protected locate(field: string): SqlColumn {
    const { table } = this.shape;
    if (this.shape.lacks(field)) return this.add(field.includes('.') || !table ? field : `${table}.${field}`);
    return { sql: `${SOURCE}.${this.quote(field)}` };
  }

  protected addToQuery(column: KnexColumn, alias: string): void {
    const mark = typeof column === 'string' ? '??' : '(?)';
    void this.query.select(this.original.client.raw(`${mark} AS ${alias}`, [column]));
  }

  protected isOfOwnTable(column: KnexColumn): boolean {
    return typeof column === 'string' && column.startsWith(`${this.shape.table}.`);
  }

  protected subquery(): Sql {
    return Sql.value(this.query);
  }

  protected quote(name: string): string {
    return this.original.client.wrapIdentifier(name, this.original.queryContext());
  }
}
