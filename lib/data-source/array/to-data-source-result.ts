import type { DataSourceFormat } from '../data-source.options.js';
import { resolveQuery } from '../query/query.resolver.js';
import type { AnyRequest, DataSourceRequest } from '../request/data-source-request.js';
import { refusing } from '../request/refused-request.js';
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
 * Filters, sorts, pages, groups and aggregates rows in memory, and answers in the request's format. The array is left
 * as it is. `key` defaults to `id`; rows that have none keep their order.
 *
 * @example
 * ```ts
 * const orders = [{ id: 1, customer: 'Acme', margin: 0.3 }];
 * const request = new DataSourceRequest({ fields: { id: Int, customer: String }, take: 20 });
 * toDataSourceResult(orders, request, { map: ({ id, customer }) => ({ id, customer }) });
 * // { Data: [{ id: 1, customer: 'Acme' }], Total: 1, AggregateResults: null, Errors: null }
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
  return refusing(request.validation?.settings, () =>
    writeResult(runOnArray(rows, resolveQuery(request, fields), keys), request, options),
  );
}

/**
 * Gives the matching rows and all their ancestors as a flat sorted list, which is never paged or grouped.
 * `key` defaults to `id`, and `parentKey` to `parentId`.
 *
 * @example
 * ```ts
 * const staff = [
 *   { id: 1, managerId: null },
 *   { id: 2, managerId: 1 },
 * ];
 * const request = new DataSourceRequest({
 *   filter: { logic: 'and', filters: [{ field: 'id', operator: 'eq', value: 2 }] },
 * });
 * toTreeDataSourceResult(staff, request, { parentKey: 'managerId' }).Total; // 2, with the manager
 * ```
 */
export function toTreeDataSourceResult<Row, Mapped = Row, Format extends DataSourceFormat = 'mvc'>(
  rows: readonly Row[],
  request: DataSourceRequest<Format>,
  options: TreeDataSourceResultOptions<Row, Mapped> = {},
): TreeDataSourceResult<Mapped, Format> {
  const fields = fieldsOf(rows, request, options);
  const key = requiredKey('key', options.key ?? DEFAULT_KEY, fields, request);
  const parentKey = requiredKey('parentKey', options.parentKey ?? DEFAULT_PARENT_KEY, fields, request);
  return refusing(request.validation?.settings, () =>
    writeTreeResult(runOnTree(rows, resolveQuery(request, fields), key, parentKey), request, options),
  );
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
