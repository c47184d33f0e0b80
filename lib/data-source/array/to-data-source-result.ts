import type { DataSourceFormat } from '../data-source.options.js';
import { resolveQuery } from '../query/query.resolver.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import type { DataSourceResult, TreeDataSourceResult } from '../result/result.js';
import {
  checkCall,
  type DataSourceResultOptions,
  DEFAULT_KEY,
  DEFAULT_PARENT_KEY,
  misuse,
  type TreeDataSourceResultOptions,
} from '../result/result.options.js';
import { writeResult, writeTreeResult } from '../result/result.writer.js';
import { type ArrayField, ArrayFields } from './array-fields.js';
import { runOnArray, runOnTree } from './array.runner.js';

/**
 * Filters, sorts, pages, groups and aggregates rows in memory. The array is left as it is.
 * The key defaults to `id`, if the rows have one.
 *
 * @example
 * ```ts
 * return toDataSourceResult(orders, request, { map: ({ id, customer }) => ({ id, customer }) });
 * ```
 */
export function toDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  rows: readonly Row[],
  request: DataSourceRequest<Format>,
  options: DataSourceResultOptions<Row, Mapped> = {},
): DataSourceResult<Mapped, Format> {
  const fields = fieldsOf(rows, request, options);
  const keys =
    options.key === undefined
      ? [keyOf(DEFAULT_KEY, fields, request)].filter((key) => key !== undefined)
      : [options.key].flat().map((name) => requiredKey('key', name, fields, request));
  return writeResult(runOnArray(rows, resolveQuery(request, fields), keys), request, options);
}

/** The matching rows and all their ancestors, as a flat sorted list. It is never paged or grouped. */
export function toTreeDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  rows: readonly Row[],
  request: DataSourceRequest<Format>,
  options: TreeDataSourceResultOptions<Row, Mapped> = {},
): TreeDataSourceResult<Mapped, Format> {
  const fields = fieldsOf(rows, request, options);
  const key = requiredKey('key', options.key ?? DEFAULT_KEY, fields, request);
  const parentKey = requiredKey('parentKey', options.parentKey ?? DEFAULT_PARENT_KEY, fields, request);
  return writeTreeResult(runOnTree(rows, resolveQuery(request, fields), key, parentKey), request, options);
}

function fieldsOf(rows: readonly unknown[], request: AnyRequest, options: { map?: unknown }): ArrayFields {
  checkCall(request, options);
  if (Array.isArray(rows)) return new ArrayFields(rows, request.timeZone);
  throw misuse(
    'this one takes an array. For a query, import it from nestjs-mvc-kit/typeorm, /knex, /drizzle, /kysely or /prisma.',
  );
}

function keyOf(name: string, fields: ArrayFields, request: AnyRequest): ArrayField | undefined {
  const listed = request.fieldList?.list.find(name);
  return listed ? fields.listed(listed) : fields.key(name);
}

function requiredKey(option: string, name: string, fields: ArrayFields, request: AnyRequest): ArrayField {
  const key = keyOf(name, fields, request);
  if (key) return key;
  throw misuse(`the rows have no "${name}". Name one of their fields in the ${option} option.`);
}
