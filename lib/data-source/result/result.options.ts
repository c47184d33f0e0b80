import type { ModelState } from '../../binding/contracts/model-state.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { AnyRequest } from '../request/data-source-request.js';

/** Options of `toDataSourceResult`. */
export interface DataSourceResultOptions<Row, Mapped = Row> {
  /** The last sort key, which makes paging stable. Default: the primary key, or `id`. */
  key?: string | readonly string[];
  /** Shapes each row of the page. It requires `fields`, so that what it hides cannot be queried. */
  map?: (row: Row) => Mapped;
  /** Its errors, if any, are reported in the grid's own shape. */
  modelState?: Pick<ModelState, 'errors'>;
}

/** Options of `toTreeDataSourceResult`. */
export interface TreeDataSourceResultOptions<Row, Mapped = Row> extends DataSourceResultOptions<Row, Mapped> {
  /** The field that identifies a row. Default: the primary key, or `id`. */
  key?: string;
  /** The field that holds the parent's key, and null in a root. Default `parentId`. */
  parentKey?: string;
}

export const DEFAULT_KEY = 'id';
export const DEFAULT_PARENT_KEY = 'parentId';

export function misuse(problem: string): MvcConfigurationError {
  return new MvcConfigurationError('toDataSourceResult', problem);
}

/** `user` is what cannot work without the list. */
export function requireFields(request: AnyRequest, user: string): void {
  if (request.fieldList) return;
  throw misuse(`${user} requires a list of what may be queried. Give @BindDataSourceRequest({ fields }).`);
}

export function checkCall(request: AnyRequest, { map }: { map?: unknown }): void {
  if (!Array.isArray(request?.sort))
    throw misuse('give it the DataSourceRequest that @BindDataSourceRequest() binds.');
  if (map) requireFields(request, 'map');
}
