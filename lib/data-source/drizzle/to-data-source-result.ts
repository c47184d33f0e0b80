import type { DataSourceFormat } from '../data-source.options.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  type DataSourceResultOptions,
  misuse,
  requireFields,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import type { SubqueryOptions } from '../sql/subquery.engine.js';
import { toSqlDataSourceResult, toSqlTreeDataSourceResult } from '../sql/to-sql-data-source-result.js';
import { DrizzleEngine } from './drizzle.engine.js';
import type { SelectConfig } from './query-shape.js';

/** What `db.select().from(...)` gives, in any of Drizzle's dialects. */
export interface DrizzleQuery<Row> {
  readonly _: { readonly result: readonly Row[]; readonly selectedFields: unknown };
}

/** A column or an expression made with Drizzle's `sql` tag. */
type DrizzleColumn = { getSQL(): unknown };

interface DrizzleOptions extends SubqueryOptions<DrizzleColumn> {
  /** What runs the queries: the Drizzle database, or a transaction. */
  db: { select(): unknown };
}

/** Options of `toDataSourceResult`. */
export interface DrizzleResultOptions<Row, Mapped = Row>
  extends DataSourceResultOptions<Row, Mapped>, DrizzleOptions {}

/** Options of `toTreeDataSourceResult`. */
export interface DrizzleTreeResultOptions<Row, Mapped = Row>
  extends TreeDataSourceResultOptions<Row, Mapped>, DrizzleOptions {}

/**
 * Filters, sorts, pages, groups and aggregates in the database, and leaves the query as it is.
 * It requires `db`. Without `fields`, a client may name the selected columns.
 * `key` defaults to the primary key, or else `id`.
 *
 * @example
 * ```ts
 * import { eq } from 'drizzle-orm';
 * import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
 * import { boolean, integer, pgTable } from 'drizzle-orm/pg-core';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toDataSourceResult } from 'nestjs-mvc-kit/drizzle';
 *
 * const orders = pgTable('orders', { id: integer().primaryKey(), replacesId: integer(), shipped: boolean() });
 *
 * function read(db: NodePgDatabase, request: DataSourceRequest) {
 *   const open = db.select().from(orders).where(eq(orders.shipped, false));
 *   return toDataSourceResult(open, request, { db });
 * }
 * ```
 */
export async function toDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  query: DrizzleQuery<Row>,
  request: DataSourceRequest<Format>,
  options: DrizzleResultOptions<Row, Mapped>,
): Promise<DataSourceResult<Mapped, Format>> {
  return toSqlDataSourceResult(engineOf(query, request, options), request, options);
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * It requires `db`. Without `fields`, a client may name the selected columns.
 * `key` defaults to the primary key, or else `id`, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * import { eq } from 'drizzle-orm';
 * import type { NodePgDatabase } from 'drizzle-orm/node-postgres';
 * import { boolean, integer, pgTable } from 'drizzle-orm/pg-core';
 * import type { DataSourceRequest } from 'nestjs-mvc-kit';
 * import { toTreeDataSourceResult } from 'nestjs-mvc-kit/drizzle';
 *
 * const orders = pgTable('orders', { id: integer().primaryKey(), replacesId: integer(), shipped: boolean() });
 *
 * function read(db: NodePgDatabase, request: DataSourceRequest) {
 *   const open = db.select().from(orders).where(eq(orders.shipped, false));
 *   return toTreeDataSourceResult(open, request, { db, parentKey: 'replacesId' });
 * }
 * ```
 */
export async function toTreeDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  query: DrizzleQuery<Row>,
  request: DataSourceRequest<Format>,
  options: DrizzleTreeResultOptions<Row, Mapped>,
): Promise<TreeDataSourceResult<Mapped, Format>> {
  return toSqlTreeDataSourceResult(engineOf(query, request, options), request, options);
}

function engineOf<Row>(
  query: DrizzleQuery<Row>,
  request: AnyRequest,
  options: DrizzleOptions,
): DrizzleEngine<Row> {
  const { config } = (query?._ ?? {}) as { config?: SelectConfig };
  if (!config?.fields)
    throw misuse(
      'this one takes a Drizzle select, such as db.select().from(orders), that has not been awaited.',
    );
  if (!options?.db) throw misuse('give it the Drizzle database or transaction to run on, as in { db }.');
  if (options.columns) requireFields(request, 'columns');
  return new DrizzleEngine(config, options.db, options as SubqueryOptions<never>);
}
