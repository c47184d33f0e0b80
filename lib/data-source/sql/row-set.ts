import type { Dialect } from './dialects/dialect.js';
import { orderClause, type Term } from './ordering.js';
import { ALIAS_PREFIX, Selection } from './selection.js';
import type { SqlEngine, SqlPage, SqlRecord } from './sql-engine.js';
import type { SqlField } from './sql-fields.js';
import { type Sql, sql } from './sql.js';

export type Range = NonNullable<SqlPage['range']>;

export interface Entry<Row> {
  readonly row: Row;
  readonly record: SqlRecord;
}

export function limitClause({ limit, offset }: Range): string {
  return ` LIMIT ${limit} OFFSET ${offset}`;
}

/** The rows of an engine that pass a condition, each once however its joins repeat it. */
export class RowSet<Row> {
  constructor(
    readonly engine: SqlEngine<Row>,
    readonly dialect: Dialect,
    /** What tells rows apart. Empty unless the engine repeats them. */
    private readonly identity: readonly SqlField[],
    private readonly where: Sql,
  ) {}

  withCondition(where: Sql): RowSet<Row> {
    return new RowSet(this.engine, this.dialect, this.identity, where);
  }

  /** A table for `FROM`, with these columns of each row. Unless it is distinct, planners merge it away. */
  table(columns: Selection, alias = 'grid'): Sql {
    for (const { value } of this.identity) columns.add(value);
    const list = `${this.identity.length > 0 ? 'DISTINCT ' : ''}${columns}`;
    return sql`(${this.engine.select(list, this.where)}) ${alias}`;
  }

  /** Whether some row has several values of these fields, as it has of the columns of a to-many join. */
  async isRepeatedBy(fields: readonly SqlField[]): Promise<boolean> {
    const columns = new Selection('r');
    const count = (): Sql => sql`(SELECT COUNT(*) FROM ${this.table(columns)})`;
    const rows = count();
    for (const { value } of fields) columns.add(value);
    const alias = `${ALIAS_PREFIX}more`;
    const [record] = await this.engine.run(sql`SELECT ${count()} - ${rows} AS ${alias}`);
    return Number(record?.[alias]) > 0;
  }

  page(columns: Selection, terms: readonly Term[], range: Range): Promise<Entry<Row>[]> {
    const orderBy = orderClause(terms, this.dialect);
    const cut =
      this.identity.length > 0
        ? { where: this.isOnPage(terms, range), range: undefined }
        : { where: this.where, range };
    return (
      this.engine.page?.({ ...cut, columns: columns.byAlias, orderBy }) ??
      this.plainPage(columns, orderBy, range)
    );
  }

  /** A limit on the joined rows would cut a row's children short, so a subquery picks the page's keys. */
  private isOnPage(terms: readonly Term[], range: Range): Sql {
    const columns = new Selection('r');
    const values = this.identity.map(({ value }) => value);
    const keys = values.map((value) => columns.add(value)).join(', ');
    const order = orderClause(terms, this.dialect, (value) => columns.add(value));
    const page = sql`SELECT ${keys} FROM ${this.table(columns)} ORDER BY ${order}${limitClause(range)}`;
    // The second `SELECT` is for MySQL, which allows no limit directly under `IN`.
    return sql`(${values.join(', ')}) IN (SELECT ${keys} FROM (${page}) paged)`;
  }

  private async plainPage(columns: Selection, orderBy: string, range: Range): Promise<Entry<Row>[]> {
    const list = Object.keys(columns.byAlias).length > 0 ? `*, ${columns}` : '*';
    const select = this.engine.select(list, this.where);
    return plainEntries(await this.engine.run(sql`${select} ORDER BY ${orderBy}${limitClause(range)}`));
  }
}

/** Rows that are their records, less the columns that we added. */
export function plainEntries<Row>(records: readonly SqlRecord[]): Entry<Row>[] {
  const names = Object.keys(records[0] ?? {});
  const own = names.filter((name) => !name.startsWith(ALIAS_PREFIX));
  const rowOf = (record: SqlRecord): SqlRecord =>
    own.length < names.length ? Object.fromEntries(own.map((name) => [name, record[name]])) : record;
  return records.map((record) => ({ row: rowOf(record) as Row, record }));
}
