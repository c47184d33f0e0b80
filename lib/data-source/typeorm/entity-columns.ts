import { DEFAULT_KEY } from '../result/result.options.js';
import { type ColumnOptions, overrideOf } from '../sql/column.options.js';
import type { SqlColumn, SqlDialectName } from '../sql/sql-engine.js';
import { traitsOf } from './column-types.js';
import { type Builder, EntityPaths, type Located } from './entity-paths.js';

const AGGREGATE_CALL = /\b(?:count|sum|avg|min|max|\w+_agg|group_concat)\s*\(/i;

/** The SQL of each field of a builder. */
export class EntityColumns {
  readonly paths: EntityPaths;

  constructor(
    private readonly builder: Builder,
    private readonly dialect: SqlDialectName,
    private readonly options: ColumnOptions<string>,
  ) {
    this.paths = new EntityPaths(builder);
  }

  get key(): string[] {
    const { primaryColumns, columns } = this.paths.root.metadata;
    if (primaryColumns.length > 0) return primaryColumns.map(({ propertyPath }) => propertyPath);
    // A view has no primary key.
    if (this.paths.locate(DEFAULT_KEY)) return [DEFAULT_KEY];
    return columns.filter(({ type }) => type !== 'json').map(({ propertyPath }) => propertyPath);
  }

  /** The expression of a field that the `columns` option or an `addSelect` alias defines. */
  computed(field: string): string | undefined {
    const selected = this.builder.expressionMap.selects.find(({ aliasName }) => aliasName === field);
    return overrideOf(this.options.columns, field) ?? selected?.selection;
  }

  listed(field: string): SqlColumn | undefined {
    const computed = this.computed(field);
    if (computed) return this.describeComputed(computed, field);
    const located = this.paths.locate(field) ?? this.paths.locateForeignKey(field);
    return located && this.describe(located, field);
  }

  shown(field: string): SqlColumn | undefined {
    const located = this.paths.locate(field);
    return located && this.paths.isShown(located) ? this.describe(located, field) : undefined;
  }

  private describeComputed(expression: string, field: string): SqlColumn {
    const isGrouped = this.builder.expressionMap.groupBys.length > 0;
    const isAggregate = isGrouped && AGGREGATE_CALL.test(expression) && !/\bselect\b/i.test(expression);
    return {
      sql: `(${expression})`,
      folded: overrideOf(this.options.foldedColumns, field),
      mayBeMany: !isAggregate && this.paths.mayRepeat(expression),
      refusals: isAggregate ? { filter: 'it is an aggregate. Write it as a subquery' } : undefined,
    };
  }

  private describe({ node, column }: Located, field: string): SqlColumn {
    const alias = this.builder.escape(node.alias);
    const formula = column.isVirtualProperty ? column.query?.(alias) : undefined;
    return {
      ...traitsOf(column, this.dialect),
      sql: formula ? `(${formula})` : `${alias}.${this.builder.escape(column.databaseName)}`,
      isNullable:
        column.isNullable || node.route.length > 0 || Boolean(formula) || node.metadata.tableType === 'view',
      isMany: node.isMany,
      folded: overrideOf(this.options.foldedColumns, field),
    };
  }
}
