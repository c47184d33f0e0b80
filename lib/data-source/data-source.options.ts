import type { Type } from '@nestjs/common';
import type { BindingType } from '../models/types/binding-type.js';
import type { PerRequest } from '../core/mvc-request.js';
import type { SortDescriptor } from './request/descriptors.js';

export const DEFAULT_MAX_ROWS = 10_000;

/** Kendo's answers: ASP.NET MVC's envelope, the same in camelCase, or the plain DataSource's. */
export type KendoFormat = 'mvc' | 'mvc-camel' | 'core';

/** The grid whose requests are read, and in whose shape they are answered. */
export type DataSourceFormat = KendoFormat | 'datatables' | 'ag-grid' | 'mui' | 'tabulator';

/** What a client may filter, sort, group and aggregate: a row class, or types by path. */
export type DataSourceFields = Type | Readonly<Record<string, BindingType>>;

/** The `dataSource` group of `MvcModule`'s options: defaults for every `@BindDataSourceRequest`. */
export interface MvcDataSourceOptions {
  /** The grid's protocol. Default `mvc`. All but Kendo's three require `fields`. */
  format?: DataSourceFormat;
  /** The IANA zone of a time that names none. Default: `binding.timeZone`. */
  timeZone?: PerRequest<string>;
  /** A page that would hold more rows than this gets a 400. Default 10,000. */
  maxRows?: number;
}

/** Options of `@BindDataSourceRequest`. */
export interface BindDataSourceRequestOptions extends MvcDataSourceOptions {
  /** The only fields that a client may name. Default: those that the rows show. */
  fields?: DataSourceFields;
  /** What the client puts before each key, such as `orders-`. */
  prefix?: string;
  /**
   * The fields that a search of the whole table may cover. Default: DataTables' searchable columns, and for MUI
   * the text and number fields. The other grids send no such search.
   */
  search?: readonly string[];
  /** The order of a request that names none. Default: by the key alone. */
  defaultSort?: readonly SortDescriptor[];
}
