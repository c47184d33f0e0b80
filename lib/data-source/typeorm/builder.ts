import type { DataSource, ObjectLiteral, Repository } from 'typeorm';
import { misuse } from '../result/result.options.js';
import type { Builder, EntityPaths } from './entity-paths.js';

/** A builder of our own, which gives the rows that the source would. */
export function builderOf<Entity extends ObjectLiteral>(
  source: Repository<Entity> | Builder<Entity>,
): Builder<Entity> {
  if (typeof source?.createQueryBuilder !== 'function')
    throw misuse(
      'this one takes a repository or a query builder. For an array, import it from nestjs-mvc-kit.',
    );
  // Find options join the eager relations, so that the rows are those that `find` gives.
  if (!('expressionMap' in source))
    return source.createQueryBuilder().setFindOptions({ relationLoadStrategy: 'join' });
  if (source.expressionMap.mainAlias?.hasMetadata) return copyOf(source);
  throw misuse('the query builder must select from an entity.');
}

/** TypeORM's `clone` forgets the relations that are to be loaded by queries of their own. */
export function copyOf<Entity extends ObjectLiteral>(builder: Builder<Entity>): Builder<Entity> {
  const copy = builder.clone();
  for (const field of ['findOptions', 'relationMetadatas'])
    Reflect.set(copy, field, Reflect.get(builder, field));
  return copy;
}

export function dataSourceOf(builder: Builder): DataSource {
  // TypeORM 0.3 has only `connection`.
  return builder.dataSource ?? builder.connection;
}

/** Refuses a builder whose rows are not entities, one each, or whose choice of them depends on its order. */
export function checkShape(builder: Builder, paths: EntityPaths): void {
  const { selectDistinct, selectDistinctOn, groupBys } = builder.expressionMap;
  const { alias, metadata } = paths.root;
  const refuse = (what: string, fix: string): never => {
    throw misuse(`it cannot page a query builder that ${what}. ${fix}.`);
  };
  const useView = 'Make the query a @ViewEntity, and give its repository';
  if (selectDistinctOn.length > 0)
    refuse(
      'has distinctOn',
      `Move that into a subquery, as in where('${alias}.id IN (SELECT DISTINCT ON ...)')`,
    );

  const isView = metadata.primaryColumns.length === 0;
  const key = isView ? metadata.columns : metadata.primaryColumns;
  if (selectDistinct && (isView || !key.every((column) => paths.isSelected({ node: paths.root, column }))))
    refuse('is distinct and selects no primary key', useView);

  const grouped = groupBys.flatMap((list) => list.replace(/["`\s]/g, '').split(','));
  const isGroupedBy = ({ propertyPath, databaseName }: (typeof key)[number]): boolean =>
    [`${alias}.${propertyPath}`, `${alias}.${databaseName}`, `${alias}_${databaseName}`, databaseName].some(
      (name) => grouped.includes(name),
    );
  if (grouped.length > 0 && !key.every(isGroupedBy)) refuse('is not grouped by its primary key', useView);
}
