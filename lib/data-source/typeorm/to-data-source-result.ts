import type { ObjectLiteral, Repository, SelectQueryBuilder } from 'typeorm';
import type { DataSourceFormat } from '../data-source.options.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  checkCall,
  type DataSourceResultOptions,
  DEFAULT_PARENT_KEY,
  requireFields,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import type { ColumnOptions } from '../sql/column.options.js';
import { toSqlDataSourceResult, toSqlTreeDataSourceResult } from '../sql/to-sql-data-source-result.js';
import { builderOf } from './builder.js';
import { TypeOrmEngine } from './typeorm.engine.js';

/** A repository, or a query builder whose own conditions and joins are kept. */
export type TypeOrmSource<Entity extends ObjectLiteral> = Repository<Entity> | SelectQueryBuilder<Entity>;

/** Options of `toDataSourceResult`. Expressions use the builder's aliases; a repository's is its entity's name. */
export interface TypeOrmResultOptions<Entity, Mapped = Entity>
  extends DataSourceResultOptions<Entity, Mapped>, ColumnOptions<string> {}

/** Options of `toTreeDataSourceResult`. */
export interface TypeOrmTreeResultOptions<Entity, Mapped = Entity>
  extends TreeDataSourceResultOptions<Entity, Mapped>, ColumnOptions<string> {}

/**
 * Filters, sorts, pages, groups and aggregates in the database, and leaves the query as it is.
 * Without `fields`, a client may name the selected columns. `key` defaults to the primary key.
 *
 * @example
 * ```ts
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toDataSourceResult } from 'nestjs-mvc-kit/typeorm';
 * import type { Repository } from 'typeorm';
 *
 * function read(orders: Repository<{ id: number; shipped: boolean }>, request: DataSourceRequest) {
 *   const open = orders.createQueryBuilder('o').where({ shipped: false });
 *   return toDataSourceResult(open, request);
 * }
 * ```
 */
export async function toDataSourceResult<
  Entity extends ObjectLiteral,
  Mapped = Entity,
  Format extends DataSourceFormat = 'mvc',
>(
  source: TypeOrmSource<Entity>,
  request: DataSourceRequest<Format>,
  options: TypeOrmResultOptions<Entity, Mapped> = {},
): Promise<DataSourceResult<Mapped, Format>> {
  return toSqlDataSourceResult(engineOf(source, request, options), request, options);
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * Without `fields`, a client may name the selected columns. `key` defaults to the primary key, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toTreeDataSourceResult } from 'nestjs-mvc-kit/typeorm';
 * import type { Repository } from 'typeorm';
 *
 * function read(orders: Repository<{ id: number; shipped: boolean }>, request: DataSourceRequest) {
 *   const open = orders.createQueryBuilder('o').where({ shipped: false });
 *   return toTreeDataSourceResult(open, request, { parentKey: 'replacesId' });
 * }
 * ```
 */
export async function toTreeDataSourceResult<
  Entity extends ObjectLiteral,
  Mapped = Entity,
  Format extends DataSourceFormat = 'mvc',
>(
  source: TypeOrmSource<Entity>,
  request: DataSourceRequest<Format>,
  options: TypeOrmTreeResultOptions<Entity, Mapped> = {},
): Promise<TreeDataSourceResult<Mapped, Format>> {
  const engine = engineOf(source, request, options);
  engine.showForeignKey(options.parentKey ?? DEFAULT_PARENT_KEY);
  return toSqlTreeDataSourceResult(engine, request, options);
}

function engineOf<Entity extends ObjectLiteral>(
  source: TypeOrmSource<Entity>,
  request: AnyRequest,
  options: ColumnOptions<string> & { map?: unknown },
): TypeOrmEngine<Entity> {
  checkCall(request, options);
  if (options.columns) requireFields(request, 'columns');
  return new TypeOrmEngine(builderOf(source), request.fieldList?.list.fields ?? [], options);
}
