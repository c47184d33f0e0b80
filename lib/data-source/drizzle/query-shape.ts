import { Column, getTableColumns, getTableName, is, SQL, StringChunk, Table } from 'drizzle-orm';
import { matchName } from '../fields/field.js';
import { misuse } from '../result/result.options.js';

interface Join {
  readonly table: unknown;
  readonly alias: string | undefined;
  readonly joinType: string;
  readonly on: SQL | undefined;
}

interface Cut {
  readonly orderBy?: readonly unknown[];
  readonly limit?: unknown;
  readonly offset?: unknown;
}

/** What Drizzle's dialects have in common in a select's `_.config`. */
export interface SelectConfig extends Cut {
  readonly fields: Record<string, unknown>;
  readonly table: unknown;
  readonly joins?: readonly Join[];
  readonly groupBy?: readonly unknown[];
  readonly distinct?: unknown;
  readonly setOperators: readonly Cut[];
}

/** What can be told about a caller's query without running it. */
export class QueryShape {
  /** Whether a join may give a row several times. One on a unique column of the joined table cannot. */
  readonly mayRepeatRows: boolean;
  /** Whether selecting one more column could change which rows it gives. */
  readonly isClosed: boolean;

  private readonly joins: readonly Join[];

  constructor(private readonly config: SelectConfig) {
    const { joins = [], groupBy = [], distinct, setOperators } = config;
    this.joins = joins;
    this.isClosed = groupBy.length > 0 || distinct === true || setOperators.length > 0;
    this.mayRepeatRows = groupBy.length === 0 && !joins.every(isToOne);
    // Its order names columns, which are about to get aliases of ours.
    if (setOperators.some((one) => isCut(one) && one.orderBy?.length))
      throw misuse(
        "it cannot page a union that has an order and a limit. Select from it as a subquery, with as('name').",
      );
  }

  /** The query less any order that does not decide which rows it gives. */
  get unordered(): SelectConfig {
    const { config } = this;
    return {
      ...config,
      orderBy: isCut(config) || typeof config.distinct === 'object' ? config.orderBy : undefined,
      setOperators: config.setOperators.map((one) => ({ ...one, orderBy: undefined })),
    };
  }

  /** The names of its own table's primary key, unless that is declared apart from the columns. */
  get primaryKey(): string[] {
    return Object.entries(columnsOf(this.config.table)).flatMap(([name, { primary }]) =>
      primary ? name : [],
    );
  }

  /** `total` of its own table, or `employee.name` of the table that is joined under that name. */
  columnAt(path: string): Column | undefined {
    const dot = path.lastIndexOf('.');
    const tables = [this.config.table, ...this.joins.map(({ table }) => table)];
    const owner =
      dot < 0 ? tables[0] : tables.find((one) => is(one, Table) && getTableName(one) === path.slice(0, dot));
    const columns = columnsOf(owner);
    return columns[matchName(Object.keys(columns), path.slice(dot + 1)) ?? ''];
  }

  isOfOwnTable(column: unknown): boolean {
    const { table } = this.config;
    return is(column, Column) && is(table, Table) && getTableName(column.table) === getTableName(table);
  }

  /** Whether an outer join may leave every column of a table null. */
  isOptional(name: string): boolean {
    const index = this.joins.findIndex(({ alias }) => alias === name);
    const isOuter = (side: string) => (join?: Join) => join?.joinType === side || join?.joinType === 'full';
    return isOuter('left')(this.joins[index]) || this.joins.slice(index + 1).some(isOuter('right'));
  }

  /** Whether a column is known to hold no null in the query's rows. */
  isNotNull(column: Column): boolean {
    const isPlain = this.config.setOperators.length === 0 && this.isOfOwnTable(column);
    return isPlain && column.notNull && !this.isOptional(getTableName(column.table));
  }
}

/** An aliased table makes a new object of a column each time that it is asked. */
export function isSameColumn(left: unknown, right: Column): boolean {
  return (
    is(left, Column) && left.name === right.name && getTableName(left.table) === getTableName(right.table)
  );
}

function isCut({ limit, offset }: Cut): boolean {
  return limit !== undefined || offset !== undefined;
}

function columnsOf(table: unknown): Record<string, Column> {
  return is(table, Table) ? getTableColumns(table) : {};
}

function isToOne({ table, alias, on }: Join): boolean {
  const flatten = (chunk: unknown): unknown[] =>
    is(chunk, SQL) ? chunk.queryChunks.flatMap(flatten) : [chunk];
  const chunks = flatten(on);
  const texts = chunks.map((chunk) => (is(chunk, StringChunk) ? chunk.value.join('').trim() : ''));
  const isUnique = (chunk: unknown): boolean =>
    is(chunk, Column) && getTableName(chunk.table) === alias && (chunk.primary || chunk.isUnique);
  return (
    is(table, Table) &&
    texts.every((text) => !/\b(?:or|not)\b/i.test(text)) &&
    texts.some((text, index) => text === '=' && isUnique(chunks[index - 1]) !== isUnique(chunks[index + 1]))
  );
}
