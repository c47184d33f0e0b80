import type { Knex } from 'knex';

interface JoinClause {
  readonly type: string;
  readonly bool: string;
  readonly column?: unknown;
  readonly operator?: unknown;
  readonly value?: unknown;
}

interface Statement {
  readonly grouping: string;
  readonly type?: string;
  readonly value?: unknown;
  readonly distinct?: boolean;
  readonly distinctOn?: boolean;
  readonly table?: unknown;
  readonly clauses?: readonly JoinClause[];
}

/** What Knex keeps in a builder. It has no public way to read a query back. */
interface BuilderState {
  _statements: Statement[];
  _single: { table?: unknown; as?: string; limit?: unknown; offset?: unknown };
  _options?: unknown;
  _connection?: unknown;
  _timeout?: unknown;
  _cancelOnTimeout?: unknown;
}

export function stateOf(query: Knex.QueryBuilder): BuilderState {
  return query as unknown as BuilderState;
}

/** What can be told about a caller's query without running it. */
export class QueryShape {
  /** What its own table is called in it, unless that is a raw expression. */
  readonly table: string | undefined;
  readonly hasJoins: boolean;
  readonly hasColumns: boolean;
  /** Whether its order decides which rows it gives. */
  readonly needsOrder: boolean;
  /** Whether selecting one more column could change which rows it gives. */
  readonly isClosed: boolean;
  /** Whether a join may give a row several times. One on the joined table's `id` cannot. */
  readonly mayRepeatRows: boolean;

  private readonly columns: readonly unknown[];
  private readonly hasAggregates: boolean;

  constructor(query: Knex.QueryBuilder) {
    const { _statements: statements, _single: single } = stateOf(query);
    const inGroup = (grouping: string): Statement[] => statements.filter((one) => one.grouping === grouping);
    const selects = inGroup('columns');
    this.columns = selects
      .flatMap(({ type, value, distinctOn }) => (type || distinctOn ? [] : (value ?? [])))
      .flat();
    this.hasAggregates = selects.some(({ type }) => type !== undefined);
    this.table = namesOf(single.table)[0];
    this.hasJoins = inGroup('join').length > 0;
    this.hasColumns = this.columns.length > 0 || this.hasAggregates;
    const isCut = single.limit !== undefined || single.offset !== undefined;
    this.needsOrder = isCut || selects.some(({ distinctOn }) => distinctOn);
    const isGrouped = inGroup('group').length > 0;
    this.isClosed = isGrouped || inGroup('union').length > 0 || selects.some(({ distinct }) => distinct);
    this.mayRepeatRows = !isGrouped && !inGroup('join').every(isToOne);
  }

  /** Whether its rows are known to have no column of this name. A star or raw SQL may hide the answer. */
  lacks(name: string): boolean {
    const names = this.columns.flatMap(namesOf);
    if (names.includes(name)) return false;
    // A star never gives a dotted name, so only SQL that spells it as one identifier can.
    if (name.includes('.')) return !this.columns.some((column) => isQuotedIn(name, column));
    const isOpaque = this.hasAggregates || this.columns.some((column) => namesOf(column).length === 0);
    return this.hasColumns && !isOpaque && !names.includes('*') && !this.isClosed;
  }
}

/** The names under which a table or a column appears: `orders as o`, `{ o: 'orders' }`, `query.as('o')`. */
function namesOf(source: unknown): string[] {
  if (typeof source === 'string')
    return [/\sas\s+(.+)$/i.exec(source)?.[1]?.trim() ?? source.replace(/^.*\./, '')];
  if (typeof source !== 'object' || source === null) return [];
  if (!('toSQL' in source)) return Object.keys(source);
  const alias = (source as Partial<BuilderState>)._single?.as;
  return alias === undefined ? [] : [alias];
}

function isQuotedIn(name: string, column: unknown): boolean {
  const text = (column as Partial<Knex.Raw> | null)?.toSQL?.().sql ?? '';
  return ['"', '`', "'"].some((quote) => text.includes(quote + name + quote));
}

function isToOne({ table, clauses = [] }: Statement): boolean {
  const id = `${namesOf(table)[0]}.id`;
  const isOnId = ({ type, column, operator, value }: JoinClause): boolean =>
    type === 'onBasic' && operator === '=' && (column === id || value === id);
  // A subquery's `id` need not be unique.
  const isTable =
    typeof table === 'string' || Object.values(table ?? {}).every((one) => typeof one === 'string');
  return isTable && clauses.every(({ bool }) => bool !== 'or') && clauses.some(isOnId);
}
