import type { Kysely, SelectQueryBuilder } from 'kysely';
import type { DataSourceFormat } from '../data-source.options.js';
import type { DataSourceRequest } from '../request/data-source-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  type DataSourceResultOptions,
  misuse,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import type { SubqueryOptions } from '../sql/subquery.engine.js';
import { toSqlDataSourceResult, toSqlTreeDataSourceResult } from '../sql/to-sql-data-source-result.js';
import { type KyselyColumn, KyselyEngine, type UntypedQuery } from './kysely.engine.js';

interface KyselyOptions extends SubqueryOptions<KyselyColumn> {
  /** What runs the queries, with its plugins: the Kysely instance, or a transaction. */
  db: Pick<Kysely<unknown>, 'isTransaction'>;
}

/** Options of `toDataSourceResult`. */
export interface KyselyResultOptions<Row, Mapped = Row>
  extends DataSourceResultOptions<Row, Mapped>, KyselyOptions {}

/** Options of `toTreeDataSourceResult`. */
export interface KyselyTreeResultOptions<Row, Mapped = Row>
  extends TreeDataSourceResultOptions<Row, Mapped>, KyselyOptions {}

/**
 * Filters, sorts, pages, groups and aggregates in the database, and leaves the query as it is.
 * It requires `fields` and `db`. `key` defaults to `id`.
 *
 * @example
 * ```ts
 * import type { Kysely } from 'kysely';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toDataSourceResult } from 'nestjs-mvc-kit/kysely';
 *
 * function read(db: Kysely<{ orders: { id: number; shipped: boolean } }>, request: DataSourceRequest) {
 *   const open = db.selectFrom('orders').selectAll().where('shipped', '=', false);
 *   return toDataSourceResult(open, request, { db });
 * }
 * ```
 */
export async function toDataSourceResult<
  Tables,
  Table extends keyof Tables,
  Row,
  Mapped = Row,
  Format extends DataSourceFormat = 'mvc',
>(
  query: SelectQueryBuilder<Tables, Table, Row>,
  request: DataSourceRequest<Format>,
  options: KyselyResultOptions<Row, Mapped>,
): Promise<DataSourceResult<Mapped, Format>> {
  return toSqlDataSourceResult(engineOf<Row>(query, options), request, options);
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * It requires `fields` and `db`. `key` defaults to `id`, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * import type { Kysely } from 'kysely';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toTreeDataSourceResult } from 'nestjs-mvc-kit/kysely';
 *
 * function read(db: Kysely<{ orders: { id: number; shipped: boolean } }>, request: DataSourceRequest) {
 *   const open = db.selectFrom('orders').selectAll().where('shipped', '=', false);
 *   return toTreeDataSourceResult(open, request, { db, parentKey: 'replacesId' });
 * }
 * ```
 */
export async function toTreeDataSourceResult<
  Tables,
  Table extends keyof Tables,
  Row,
  Mapped = Row,
  Format extends DataSourceFormat = 'mvc',
>(
  query: SelectQueryBuilder<Tables, Table, Row>,
  request: DataSourceRequest<Format>,
  options: KyselyTreeResultOptions<Row, Mapped>,
): Promise<TreeDataSourceResult<Mapped, Format>> {
  return toSqlTreeDataSourceResult(engineOf<Row>(query, options), request, options);
}

function engineOf<Row>(source: unknown, options: KyselyOptions): KyselyEngine<Row> {
  const query = source as UntypedQuery | undefined;
  if (!query?.isSelectQueryBuilder)
    throw misuse(
      "this one takes a Kysely query, such as db.selectFrom('orders'), that has not been executed.",
    );
  if (!options?.db) throw misuse('give it the Kysely instance or transaction to run on, as in { db }.');
  return new KyselyEngine(query, options.db as Kysely<unknown>, options);
}
