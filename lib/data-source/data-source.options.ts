import type { Type } from '@nestjs/common';
import type { BindingType } from '../models/types/binding-type.js';
import type { PerRequest } from '../core/mvc-request.js';

export const FORMATS = ['mvc', 'mvc-camel', 'core'] as const;

export const DEFAULT_MAX_ROWS = 10_000;

/** The response's shape: ASP.NET MVC's envelope, the same in camelCase, or the plain DataSource's. */
export type DataSourceFormat = (typeof FORMATS)[number];

/** What a client may filter, sort, group and aggregate: a row class, or types by path. */
export type DataSourceFields = Type | Readonly<Record<string, BindingType>>;

/** The `dataSource` group of `MvcModule`'s options: defaults for every `@BindDataSourceRequest`. */
export interface MvcDataSourceOptions {
  /** The response's shape. Default `mvc`. */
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
}
