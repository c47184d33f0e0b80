import { isDecimal } from '../fields/field.js';
import { averageOf } from '../query/decimals.js';
import type { Aggregate, Order } from '../query/query.js';
import type { AggregateValue } from '../result/outcome.js';
import { GroupKey } from './group-key.js';
import { groupTerms, orderClause, type Term } from './ordering.js';
import { limitClause, type Range, type RowSet } from './row-set.js';
import { ALIAS_PREFIX, Selection } from './selection.js';
import type { SqlRecord } from './sql-engine.js';
import type { SqlField } from './sql-fields.js';
import { type Sql, sql } from './sql.js';
import { fromStored, selectable, typedValue } from './stored-values.js';

type Reader<T> = (record: SqlRecord) => T;

const REACH = `${ALIAS_PREFIX}reach`;

/** One query that counts and aggregates rows: all together, or by group down to some level. */
export class Summary {
  /** One for each level. */
  readonly keys: readonly GroupKey[];

  private readonly inner = new Selection('r');
  private readonly outer = new Selection('s');
  private readonly groupedBy = new Set<string>();
  private readonly size = this.outer.add('COUNT(*)');
  private readonly terms: readonly Term[];
  private readonly readers: readonly Reader<AggregateValue>[];

  constructor(
    private readonly rows: RowSet<unknown>,
    levels: readonly Order<SqlField>[],
    aggregates: readonly Aggregate<SqlField>[],
  ) {
    const { dialect } = rows;
    this.terms = levels
      .flatMap((level) => groupTerms(level, dialect))
      .map((term) => ({ ...term, sql: this.groupBy(term.sql) }));
    this.keys = levels.map(({ field }) => new GroupKey(field, dialect, (value) => this.groupBy(value)));
    this.readers = aggregates.map((aggregate) => {
      const read = this.select(aggregate);
      return (record) => [aggregate, read(record)];
    });
  }

  sizeIn(record: SqlRecord): number {
    return Number(record[this.size]);
  }

  aggregatesIn(record: SqlRecord): AggregateValue[] {
    return this.sizeIn(record) > 0 ? this.readers.map((read) => read(record)) : [];
  }

  /** Also selects how many groups of a further level each group holds. */
  countSubgroups(level: Order<SqlField>): Reader<number> {
    const key = this.inner.add((groupTerms(level, this.rows.dialect).at(-1) as Term).sql);
    const alias = this.outer.add(`COUNT(DISTINCT ${key}) + MAX(CASE WHEN ${key} IS NULL THEN 1 ELSE 0 END)`);
    return (record) => Number(record[alias]);
  }

  all(): Promise<SqlRecord[]> {
    return this.rows.engine.run(this.statement);
  }

  async countGroups(): Promise<number> {
    const statement = sql`SELECT COUNT(*) AS ${this.size} FROM (${this.statement}) summary`;
    const [record = {}] = await this.rows.engine.run(statement);
    return this.sizeIn(record);
  }

  /** A range of the groups. */
  page(range: Range): Promise<SqlRecord[]> {
    return this.rows.engine.run(
      sql`SELECT * FROM (${this.statement}) summary ORDER BY ${this.order}${limitClause(range)}`,
    );
  }

  /** The groups that have rows in a range of the rows. A running count finds them, so no key is sent back. */
  reaching({ limit, offset }: Range): Promise<SqlRecord[]> {
    const reach = `SUM(${this.size}) OVER (ORDER BY ${this.order} ROWS UNBOUNDED PRECEDING)`;
    const placed = sql`SELECT summary.*, ${reach} AS ${REACH} FROM (${this.statement}) summary`;
    const overlaps = `${REACH} > ${offset} AND ${REACH} - ${this.size} < ${offset + limit}`;
    return this.rows.engine.run(sql`SELECT * FROM (${placed}) placed WHERE ${overlaps}`);
  }

  private get statement(): Sql {
    const grouping = this.groupedBy.size > 0 ? ` GROUP BY ${[...this.groupedBy].join(', ')}` : '';
    return sql`SELECT ${String(this.outer)} FROM ${this.rows.table(this.inner)}${grouping}`;
  }

  private get order(): string {
    return orderClause(this.terms, this.rows.dialect);
  }

  private groupBy(expression: string): string {
    const alias = this.inner.add(expression);
    this.groupedBy.add(alias);
    return this.outer.add(alias);
  }

  private select({ field, name }: Aggregate<SqlField>): Reader<unknown> {
    if (name === 'count') return (record) => this.sizeIn(record);
    const { dialect } = this.rows;
    const column = this.inner.add(field.value);
    const isExtreme = name === 'min' || name === 'max';
    const call = isExtreme
      ? `${name.toUpperCase()}(${dialect.extremum(column, field.transformer?.storedKind ?? field.kind)})`
      : `SUM(${column})`;
    const alias = this.outer.add(selectable(call, field, dialect));
    const read: Reader<unknown> = (record) => fromStored(record[alias], field);
    if (name !== 'average') return isExtreme ? read : (record) => read(record) ?? typedValue(0, field);
    // MySQL's own average stops at four more decimals than the column has.
    const count = this.outer.add(`COUNT(${column})`);
    return (record) => averageOf(read(record), Number(record[count]), isDecimal(field));
  }
}
