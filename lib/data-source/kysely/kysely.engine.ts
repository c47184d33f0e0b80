import { type Expression, type Kysely, type SelectQueryBuilder, sql as tag } from 'kysely';
import type { SqlColumn, SqlDialectName, SqlRecord } from '../sql/sql-engine.js';
import { Sql } from '../sql/sql.js';
import { SOURCE, SubqueryEngine, type SubqueryOptions } from '../sql/subquery.engine.js';
import { QueryShape } from './query-shape.js';

/** A column such as `e.name`, or an expression made with Kysely's `sql` tag. */
export type KyselyColumn = string | Expression<unknown>;

type Tables = Record<string, SqlRecord>;

export type UntypedQuery = SelectQueryBuilder<Tables, string, unknown>;

/** Kysely does not name its dialect, but each writes a name and a parameter in a way of its own. */
const DIALECTS = new Map<string, SqlDialectName>([
  ['"a" $1', 'postgres'],
  ['`a` ?', 'mysql'],
  ['"a" ?', 'sqlite'],
]);

/** Runs one request on a Kysely query. */
export class KyselyEngine<Row> extends SubqueryEngine<Row, KyselyColumn> {
  readonly dialect: SqlDialectName;
  readonly isPooled: boolean;
  protected readonly mayRepeatRows: boolean;

  private readonly shape: QueryShape;

  constructor(
    private query: UntypedQuery,
    private readonly db: Kysely<unknown>,
    options: SubqueryOptions<KyselyColumn>,
  ) {
    super(options);
    const style = tag`${tag.id('a')} ${0}`.compile(db).sql;
    this.dialect = DIALECTS.get(style) ?? ('this database' as SqlDialectName);
    this.isPooled = !db.isTransaction;
    const shape = (this.shape = new QueryShape(query.toOperationNode()));
    this.mayRepeatRows = shape.mayRepeatRows;
    if (!shape.needsOrder) this.query = this.query.clearOrderBy();
    if (!shape.hasColumns)
      this.query = shape.table ? this.query.selectAll(shape.table) : this.query.selectAll();
  }

  protected async execute(statement: Sql): Promise<SqlRecord[]> {
    const { texts, values } = statement.toTemplate();
    return (await tag<SqlRecord>(texts, ...values).execute(this.db)).rows;
  }

  protected locate(field: string): SqlColumn {
    const { table } = this.shape;
    const quoted = this.quote(field);
    if (!this.shape.lacks(quoted.slice(1, -1))) return { sql: `${SOURCE}.${quoted}` };
    return this.add(field.includes('.') || !table ? field : `${table}.${field}`);
  }

  protected addToQuery(column: KyselyColumn, alias: string): void {
    this.query = this.query.select(tag`(${typeof column === 'string' ? tag.ref(column) : column})`.as(alias));
  }

  protected isOfOwnTable(column: KyselyColumn): boolean {
    return typeof column === 'string' && column.startsWith(`${this.shape.table}.`);
  }

  protected subquery(): Sql {
    return Sql.value(this.query);
  }

  /** Through the app's plugins, one of which may turn the name into snake case. */
  protected quote(name: string): string {
    return tag.id(name).compile(this.db).sql;
  }
}
