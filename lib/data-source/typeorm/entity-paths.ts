import type { EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { matchName } from '../fields/field.js';
import { ALIAS_PREFIX } from '../sql/selection.js';
import type { ColumnMetadata } from './column-types.js';
import { isExcludedMember } from './hidden-members.js';

export type Builder<Entity extends ObjectLiteral = ObjectLiteral> = SelectQueryBuilder<Entity>;

type Relation = EntityMetadata['relations'][number];

/** An entity in a query, and what the path that led to it passed through. */
export interface Node {
  readonly alias: string;
  readonly metadata: EntityMetadata;
  /** The relations that lead to it from the root. */
  readonly route: readonly Relation[];
  readonly isMany: boolean;
  /** Set if `@Exclude` covers a relation on the way. */
  readonly isHidden: boolean;
}

export interface Located {
  readonly node: Node;
  readonly column: ColumnMetadata;
}

/** Follows dotted paths through a builder's entities. */
export class EntityPaths {
  readonly root: Node;

  private readonly partials = new Map<string, Node>();

  constructor(private readonly builder: Builder) {
    const { name, metadata } = builder.expressionMap.mainAlias as { name: string; metadata: EntityMetadata };
    this.root = { alias: name, metadata, route: [], isMany: false, isHidden: false };
  }

  /** Whether some join can give one entity several rows. */
  get repeatsRows(): boolean {
    const { joinAttributes, aliases } = this.builder.expressionMap;
    const sources = aliases.filter(({ type }) => type === 'from');
    return sources.length > 1 || joinAttributes.some(({ relation }) => !relation || isToMany(relation));
  }

  /** Whether an expression may have several values for one entity. It has not if it names only the entity's alias. */
  mayRepeat(expression: string): boolean {
    const aliases = Array.from(expression.matchAll(/(\w+)["`]?\./g), ([, alias]) => alias);
    return this.repeatsRows && (aliases.length === 0 || aliases.some((alias) => alias !== this.root.alias));
  }

  /** The entities that `include` has joined, which rows hold only in part. */
  get partialNodes(): Node[] {
    return [...this.partials.values()];
  }

  /** Finds a path through the joins that there are. */
  locate(path: string, node = this.root): Located | undefined {
    const { columns, relations } = node.metadata;
    const own = columns.filter(({ isVirtual }) => !isVirtual);
    const name = matchName(
      own.map(({ propertyPath }) => propertyPath),
      path,
    );
    const column = own.find(({ propertyPath }) => propertyPath === name);
    if (column) return { node, column };
    const relation = relationAt(path, relations);
    const alias = relation && this.aliasOf(node, relation);
    return relation && alias
      ? this.locate(restOf(path, relation), childOf(node, relation, alias))
      : undefined;
  }

  /** A foreign key that no property holds, by its path or its name in the table. */
  locateForeignKey(path: string): Located | undefined {
    const column = this.root.metadata.columns.find((one) =>
      [one.propertyPath, one.databaseName].includes(path),
    );
    return column && { node: this.root, column };
  }

  /** Whether the rows that the builder loads show this column. */
  isShown(located: Located): boolean {
    return this.isSelected(located) && !isHidden(located);
  }

  isSelected({ node, column }: Located): boolean {
    return this.builder.expressionMap.selects.some(
      ({ selection, aliasName }) =>
        !aliasName && (selection === node.alias || selection === `${node.alias}.${column.propertyPath}`),
    );
  }

  /** Left-joins the to-one relations on a listed path, and loads the column so that the grid can show it. */
  include(path: string): void {
    const joined = this.joinAlong(path, this.root).filter(({ alias }) => this.partials.has(alias));
    const leaf = this.locate(path);
    if (!leaf || isHidden(leaf) || !this.partials.has(leaf.node.alias)) return;
    // With its key, a related entity is there even where the listed column is null.
    const keys = joined.flatMap((node) => node.metadata.primaryColumns.map((column) => ({ node, column })));
    for (const one of [...keys, leaf]) {
      if (!isHidden(one) && !this.isSelected(one))
        this.builder.addSelect(`${one.node.alias}.${one.column.propertyPath}`);
    }
  }

  private joinAlong(path: string, node: Node): Node[] {
    const relation = relationAt(path, node.metadata.relations);
    if (!relation) return [];
    let alias = this.aliasOf(node, relation);
    if (!alias) {
      if (isToMany(relation)) return [];
      alias = `${ALIAS_PREFIX}j${this.partials.size}`;
      this.partials.set(alias, childOf(node, relation, alias));
      this.builder.leftJoin(`${node.alias}.${relation.propertyPath}`, alias);
    }
    const child = childOf(node, relation, alias);
    return [child, ...this.joinAlong(restOf(path, relation), child)];
  }

  private aliasOf(node: Node, relation: Relation): string | undefined {
    const { joinAttributes, selects } = this.builder.expressionMap;
    const aliases = joinAttributes
      .filter((join) => join.parentAlias === node.alias && join.relation === relation)
      .map(({ alias }) => alias.name);
    // Of two joins of one relation, the rows show the one that is selected.
    return (
      aliases.find((alias) => selects.some(({ selection }) => selection.split('.')[0] === alias)) ??
      aliases[0]
    );
  }
}

function isToMany(relation: Relation): boolean {
  return relation.isOneToMany || relation.isManyToMany;
}

function relationAt(path: string, relations: readonly Relation[]): Relation | undefined {
  return relations.find(({ propertyPath }) =>
    path.toLowerCase().startsWith(`${propertyPath.toLowerCase()}.`),
  );
}

function restOf(path: string, relation: Relation): string {
  return path.slice(relation.propertyPath.length + 1);
}

function childOf(node: Node, relation: Relation, alias: string): Node {
  return {
    alias,
    metadata: relation.inverseEntityMetadata,
    route: [...node.route, relation],
    isMany: node.isMany || isToMany(relation),
    isHidden: node.isHidden || isExcludedMember(node.metadata, relation),
  };
}

function isHidden({ node, column }: Located): boolean {
  return !column.isSelect || node.isHidden || isExcludedMember(node.metadata, column);
}
