import type { DataSourceFormat } from '../data-source.options.js';
import type { Query } from '../query/query.js';
import { resolveQuery } from '../query/query.resolver.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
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
import { whereOf } from './where.js';

const DIALECTS = new Map<SqlDialectName, Dialect>([
  ['postgres', postgres],
  ['mysql', mysql],
  ['sqlite', sqlite],
]);

/** Runs a request in the database through an engine of your own. TypeORM and Knex have theirs built in. */
export async function toSqlDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  engine: SqlEngine<Row>,
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped> = {},
): Promise<DataSourceResult<Mapped, Format>> {
  const { rows, query, fields } = prepare(engine, request, options);
  // The engine's own key comes last of all, in case the one that was given is not unique.
  const names = [options.key ?? [], engine.key ?? []].flat();
  const keys = (names.length > 0 ? names : [DEFAULT_KEY]).map((name) => fields.key(name, 'key'));
  return writeResult(await runInSql(rows, query, keys), request, options);
}

/** The same for a tree: the matching rows and all their ancestors, as a flat sorted list. */
export async function toSqlTreeDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  engine: SqlEngine<Row>,
  request: DataSourceRequest<Format>,
  options: TreeDataSourceResultOptions<Row, Mapped> = {},
): Promise<TreeDataSourceResult<Mapped, Format>> {
  const { rows, query, fields } = prepare(engine, request, options);
  const key = fields.key(
    options.key ?? (engine.key?.length === 1 ? (engine.key[0] as string) : DEFAULT_KEY),
    'key',
  );
  const parentKey = fields.key(options.parentKey ?? DEFAULT_PARENT_KEY, 'parentKey');
  return writeTreeResult(await runTreeInSql(rows, query, key, parentKey), request, options);
}

function prepare<Row>(
  engine: SqlEngine<Row>,
  request: AnyRequest,
  options: { map?: unknown },
): { rows: RowSet<Row>; query: Query<SqlField>; fields: SqlFields } {
  checkCall(request, options);
  if (!engine.shownColumn) requireFields(request, 'a query that does not describe its columns, as in Knex,');
  const dialect = DIALECTS.get(engine.dialect);
  if (!dialect) throw misuse(`it speaks PostgreSQL, MySQL, MariaDB and SQLite, but not ${engine.dialect}.`);
  if (engine.repeatsRows && !engine.page) throw misuse('an engine that repeats rows needs a page method.');

  const fields = new SqlFields(engine, dialect);
  const query = resolveQuery(request, fields);
  const identity = engine.repeatsRows
    ? (engine.key ?? [DEFAULT_KEY]).map((name) => fields.key(name, 'key'))
    : [];
  const where = whereOf(query.filter, dialect, request.timeZone);
  return { rows: new RowSet(engine, dialect, identity, where), query, fields };
}
