import { quote } from '../../core/invalid-input.js';
import type { DataSourceFormat } from '../data-source.options.js';
import type { Query } from '../query/query.js';
import { resolveQuery } from '../query/query.resolver.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import { RefusedRequest, refusingAsync } from '../request/refused-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  checkCall,
  type DataSourceResultOptions,
  DEFAULT_KEY,
  DEFAULT_PARENT_KEY,
  misuse,
  requireFields,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import { writeResult, writeTreeResult } from '../result/result.writer.js';
import type { Dialect } from './dialects/dialect.js';
import { mysql } from './dialects/mysql.dialect.js';
import { postgres } from './dialects/postgres.dialect.js';
import { sqlite } from './dialects/sqlite.dialect.js';
import { RowSet } from './row-set.js';
import type { SqlDialectName, SqlEngine } from './sql-engine.js';
import { type SqlField, SqlFields } from './sql-fields.js';
import { runInSql, runTreeInSql } from './sql.runner.js';
import { askStorage } from './storage.js';
import { whereOf } from './where.js';

const DIALECTS = new Map<SqlDialectName, Dialect>([
  ['postgres', postgres],
  ['mysql', mysql],
  ['sqlite', sqlite],
]);

/**
 * Runs a request in the database through an `SqlEngine` of your own, for a library that has no entry point here.
 * It requires `fields`, unless the engine has `shownColumn`. `key` defaults to the engine's, or else `id`.
 *
 * @example
 * ```ts
 * function read(run: SqlEngine['run'], request: DataSourceRequest) {
 *   const engine: SqlEngine = {
 *     dialect: 'postgres',
 *     column: (field) => ({ sql: `"${field}"` }),
 *     select: (columns, where) => Sql.join([`SELECT ${columns} FROM orders WHERE `, where]),
 *     run,
 *   };
 *   return toSqlDataSourceResult(engine, request);
 * }
 * ```
 */
export async function toSqlDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  engine: SqlEngine<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped> = {},
): Promise<DataSourceResult<Mapped, Format>> {
  checkCall(request, options);
  return refusingAsync(request.validation?.settings, async () => {
    const { rows, query, fields } = await resolve(engine, request);
    // The engine's own key comes last of all, in case the one that was given is not unique.
    const names = [options.key ?? [], engine.key ?? []].flat();
    const keys = (names.length > 0 ? names : [DEFAULT_KEY]).map((name) => fields.key(name, 'key'));
    await prepare(rows, query);
    return writeResult(await runInSql(rows, query, keys), request, options);
  });
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * It runs through an `SqlEngine` of your own. `key` defaults to the engine's, or else `id`, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * function read(staff: SqlEngine, request: DataSourceRequest) {
 *   return toSqlTreeDataSourceResult(staff, request, { parentKey: 'managerId' });
 * }
 * ```
 */
export async function toSqlTreeDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  engine: SqlEngine<Row>,
  request: DataSourceRequest<Format>,
  options: TreeDataSourceResultOptions<Row, Mapped> = {},
): Promise<TreeDataSourceResult<Mapped, Format>> {
  checkCall(request, options);
  return refusingAsync(request.validation?.settings, async () => {
    const { rows, query, fields } = await resolve(engine, request);
    const key = fields.key(
      options.key ?? (engine.key?.length === 1 ? (engine.key[0] as string) : DEFAULT_KEY),
      'key',
    );
    const parentKey = fields.shownKey(options.parentKey ?? DEFAULT_PARENT_KEY, 'parentKey');
    await prepare(rows, query);
    return writeTreeResult(await runTreeInSql(rows, query, key, parentKey), request, options);
  });
}

async function resolve<Row>(
  engine: SqlEngine<Row>,
  request: AnyRequest,
): Promise<{ rows: RowSet<Row>; query: Query<SqlField>; fields: SqlFields }> {
  if (!engine.shownColumn)
    requireFields(request, 'a query that does not describe its columns, as in Knex and Kysely,');
  const dialect = DIALECTS.get(engine.dialect);
  if (!dialect) throw misuse(`it speaks PostgreSQL, MySQL, MariaDB and SQLite, but not ${engine.dialect}.`);
  if (engine.repeatsRows && !engine.page) throw misuse('an engine that repeats rows needs a page method.');

  const fields = new SqlFields(engine, dialect);
  let query = resolveQuery(request, fields);
  const storages = await askStorage(engine, query);
  if ([...storages.values()].some(Boolean))
    query = resolveQuery(request, new SqlFields(engine, dialect, storages));
  const identity = engine.repeatsRows
    ? (engine.key ?? [DEFAULT_KEY]).map((name) => fields.key(name, 'key'))
    : [];
  const where = whereOf(query.filter, dialect, request.timeZone);
  return { rows: new RowSet(engine, dialect, identity, where), query, fields };
}

/** Readies the engine. Refuses to sort, group or aggregate by a field of which a row turns out to have many. */
async function prepare(rows: RowSet<unknown>, { sort, levels, aggregates }: Query<SqlField>): Promise<void> {
  await rows.engine.prepare?.();
  const uses = {
    sort,
    group: levels,
    aggregate: [...aggregates, ...levels.flatMap((one) => one.aggregates)],
  };
  for (const [key, descriptors] of Object.entries(uses)) {
    const fields = descriptors.map(({ field }) => field).filter(({ column }) => column.mayBeMany);
    if (fields.length === 0 || !(await rows.isRepeatedBy(fields))) continue;
    const names = [...new Set(fields.map(({ name }) => quote(name)))].join(' or ');
    throw RefusedRequest.at(key, `${key} names ${names}, of which a row has many`);
  }
}
