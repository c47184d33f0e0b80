import type { Knex } from 'knex';
import { type ColumnOptions, overrideOf } from '../sql/column.options.js';
import { ALIAS_PREFIX } from '../sql/selection.js';
import type { SqlColumn, SqlDialectName, SqlEngine, SqlRecord } from '../sql/sql-engine.js';
import { Sql, sql } from '../sql/sql.js';
import { QueryShape, stateOf } from './query-shape.js';

/** A column such as `e.name`, or a raw expression. */
type KnexColumn = string | Knex.Raw;

export interface KnexOptions extends ColumnOptions<KnexColumn> {
  /** Whether equal rows count once. Default: only if some join is on anything but the joined table's `id`. */
  distinct?: boolean;
}

const SOURCE = `${ALIAS_PREFIX}rows`;
const DIALECTS = new Map<string, SqlDialectName>([
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['sqlite3', 'sqlite'],
]);

/**
 * Runs one request, with the caller's query as a subquery. Its conditions, groups, unions and limits
 * therefore hold whatever they are, and whatever it selects can be a field.
 */
export class KnexEngine<Row> implements SqlEngine<Row> {
  readonly dialect: SqlDialectName;
  readonly isPooled: boolean;

  private readonly query: Knex.QueryBuilder;
  private readonly shape: QueryShape;
  private readonly added = new Map<KnexColumn, string>();

  constructor(
    private readonly original: Knex.QueryBuilder,
    private readonly options: KnexOptions,
  ) {
    const { dialect } = original.client;
    this.dialect = DIALECTS.get(dialect) ?? (dialect as SqlDialectName);
    this.isPooled = !Reflect.get(original.client, 'transacting') && !stateOf(original)._connection;
    this.query = original.clone();
    const shape = (this.shape = new QueryShape(original));
    delete stateOf(this.query)._single.as;
    if (!shape.needsOrder) void this.query.clear('order');
    // A bare star over a join would give several columns called `id`, which no subquery may.
    if (!shape.hasColumns) void this.query.select(shape.hasJoins && shape.table ? `${shape.table}.*` : '*');
  }

  column(field: string): SqlColumn {
    const column = overrideOf(this.options.columns, field);
    const folded = overrideOf(this.options.foldedColumns, field);
    return { sql: column ? this.add(column) : this.locate(field), folded: folded && this.add(folded) };
  }

  select(columns: string, where: Sql): Sql {
    const from = sql`FROM ${Sql.value(this.query)} ${SOURCE} WHERE ${where}`;
    if (!(this.options.distinct ?? this.shape.mayRepeatRows)) return sql`SELECT ${columns} ${from}`;
    // PostgreSQL cannot compare a `json` column, but it can the row's text.
    const distinct = this.dialect === 'postgres' ? `DISTINCT ON (CAST(${SOURCE} AS text))` : 'DISTINCT';
    return sql`SELECT ${columns} FROM (SELECT ${distinct} * ${from}) ${SOURCE}`;
  }

  async run(statement: Sql): Promise<SqlRecord[]> {
    const { client } = this.original;
    const { text, values } = statement.render();
    // A builder rather than a raw query, so that every driver gives plain rows and the app's hooks see them.
    const query = client.queryBuilder().select(client.raw(text.slice('SELECT '.length), values));
    const { _options, _connection, _timeout, _cancelOnTimeout } = stateOf(this.original);
    Object.assign(stateOf(query), { _options, _connection, _timeout, _cancelOnTimeout });
    const context: unknown = this.original.queryContext();
    return (await (context === undefined ? query : query.queryContext(context))) as SqlRecord[];
  }

  private locate(field: string): string {
    const { table } = this.shape;
    if (this.shape.lacks(field)) return this.add(field.includes('.') || !table ? field : `${table}.${field}`);
    return `${SOURCE}.${this.original.client.wrapIdentifier(field, this.original.queryContext())}`;
  }

  /** Has the subquery select a column under an alias of ours, which is taken off the rows again. */
  private add(column: KnexColumn): string {
    let alias = this.added.get(column);
    if (!alias) {
      this.added.set(column, (alias = `${ALIAS_PREFIX}c${this.added.size}`));
      const mark = typeof column === 'string' ? '??' : '(?)';
      void this.query.select(this.original.client.raw(`${mark} AS ${alias}`, [column]));
    }
    return `${SOURCE}.${alias}`;
  }
}
