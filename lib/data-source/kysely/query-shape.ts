import type { JoinNode, OperationNode, SelectQueryNode } from 'kysely';

/** The members of Kysely's operation nodes that are read here. Each kind of node has some of them. */
interface Node extends OperationNode {
  readonly name?: string;
  readonly alias?: Node;
  readonly node?: Node;
  readonly table?: Node;
  readonly identifier?: Node;
  readonly column?: Node;
  readonly left?: Node;
  readonly right?: Node;
  readonly leftOperand?: Node;
  readonly rightOperand?: Node;
  readonly operator?: { readonly operator?: string };
}

/** What can be told about a caller's query without running it. Its names are as the database spells them. */
export class QueryShape {
  /** What its own table is called in it. */
  readonly table: string | undefined;
  readonly hasColumns: boolean;
  /** Whether its order decides which rows it gives. */
  readonly needsOrder: boolean;
  /** Whether a join may give a row several times. One on the joined table's `id` cannot. */
  readonly mayRepeatRows: boolean;

  /** Whether selecting one more column could change which rows it gives. */
  private readonly isClosed: boolean;
  /** Undefined for a star. */
  private readonly columns: readonly (string | undefined)[];

  constructor(query: SelectQueryNode) {
    const { from, selections = [], joins = [], groupBy, setOperations, distinctOn, frontModifiers } = query;
    this.table = nameOf(from?.froms[0]);
    this.columns = selections.map(({ selection }) => nameOf(selection));
    this.hasColumns = selections.length > 0;
    this.needsOrder = Boolean(query.limit ?? query.offset ?? query.fetch ?? distinctOn?.length);
    const isDistinct = frontModifiers?.some(({ modifier }) => modifier === 'Distinct');
    this.isClosed = Boolean(groupBy || setOperations?.length || isDistinct);
    this.mayRepeatRows = !groupBy && !joins.every(isToOne);
  }

  /** Whether its rows are known to have no column of this name. A star hides the answer, but never gives a path. */
  lacks(name: string): boolean {
    if (this.columns.includes(name)) return false;
    return name.includes('.') || (this.hasColumns && !this.columns.includes(undefined) && !this.isClosed);
  }
}

/** The name under which a table or a column appears. */
function nameOf(node: Node | undefined): string | undefined {
  return node && (node.name ?? nameOf(node.alias ?? node.column ?? node.identifier ?? node.table));
}

function isToOne({ table, on }: JoinNode): boolean {
  const isId = (side: Node | undefined): boolean =>
    nameOf(side) === 'id' && nameOf(side?.table) === nameOf(table);
  const isOnId = (node: Node | undefined): boolean =>
    node?.kind === 'AndNode'
      ? isOnId(node.left) || isOnId(node.right)
      : node?.operator?.operator === '=' && isId(node.leftOperand) !== isId(node.rightOperand);
  // A subquery's `id` need not be unique.
  return ((table as Node).node ?? table).kind === 'TableNode' && isOnId(on?.on);
}
