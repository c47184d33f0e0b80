import type { Knex } from 'knex';
import type { DataSourceFormat } from '../data-source.options.js';
import type { DataSourceRequest } from '../request/data-source-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  type DataSourceResultOptions,
  misuse,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import { toSqlDataSourceResult, toSqlTreeDataSourceResult } from '../sql/to-sql-data-source-result.js';
import { KnexEngine, type KnexOptions } from './knex.engine.js';

/** Options of `toDataSourceResult`. */
export interface KnexResultOptions<Row, Mapped = Row>
  extends DataSourceResultOptions<Row, Mapped>, KnexOptions {}

/** Options of `toTreeDataSourceResult`. */
export interface KnexTreeResultOptions<Row, Mapped = Row>
  extends TreeDataSourceResultOptions<Row, Mapped>, KnexOptions {}

/** The row that awaiting a builder gives, which is as loosely typed as the builder is. */
export type KnexRow<Query> = Awaited<Query> extends readonly (infer Row)[] ? Row : never;

/**
 * Filters, sorts, pages, groups and aggregates in the database, and leaves the query as it is.
 * It requires `fields`. `key` defaults to `id`.
 *
 * @example
 * ```ts
 * import type { Knex } from 'knex';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toDataSourceResult } from 'nestjs-mvc-kit/knex';
 *
 * function read(knex: Knex, request: DataSourceRequest) {
 *   const open = knex('orders').where({ shipped: false });
 *   return toDataSourceResult(open, request);
 * }
 * ```
 */
export async function toDataSourceResult<
  Query extends Knex.QueryBuilder,
  Mapped = KnexRow<Query>,
  Format extends DataSourceFormat = 'mvc',
>(
  query: Query,
  request: DataSourceRequest<Format>,
  options: KnexResultOptions<KnexRow<Query>, Mapped> = {},
): Promise<DataSourceResult<Mapped, Format>> {
  return toSqlDataSourceResult(engineOf<KnexRow<Query>>(query, options), request, options);
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * It requires `fields`. `key` defaults to `id`, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * import type { Knex } from 'knex';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toTreeDataSourceResult } from 'nestjs-mvc-kit/knex';
 *
 * function read(knex: Knex, request: DataSourceRequest) {
 *   const open = knex('orders').where({ shipped: false });
 *   return toTreeDataSourceResult(open, request, { parentKey: 'replacesId' });
 * }
 * ```
 */
export async function toTreeDataSourceResult<
  Query extends Knex.QueryBuilder,
  Mapped = KnexRow<Query>,
  Format extends DataSourceFormat = 'mvc',
>(
  query: Query,
  request: DataSourceRequest<Format>,
  options: KnexTreeResultOptions<KnexRow<Query>, Mapped> = {},
): Promise<TreeDataSourceResult<Mapped, Format>> {
  return toSqlTreeDataSourceResult(engineOf<KnexRow<Query>>(query, options), request, options);
}

function engineOf<Row>(query: Knex.QueryBuilder, options: KnexOptions): KnexEngine<Row> {
  if (typeof query?.clone === 'function') return new KnexEngine(query, options);
  throw misuse("this one takes a Knex query builder, such as knex('orders'), that has not been awaited.");
}
