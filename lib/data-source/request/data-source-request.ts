import { Allow } from 'class-validator';
import type { ValidationSettings } from '../../binding/contracts/validation-settings.js';
import { type DataSourceFields, type DataSourceFormat, DEFAULT_MAX_ROWS } from '../data-source.options.js';
import { FieldList } from '../fields/field-list.js';
import type {
  AggregateDescriptor,
  CompositeFilterDescriptor,
  GroupDescriptor,
  SortDescriptor,
} from './descriptors.js';

/** What `new DataSourceRequest()` takes. Everything may be left out. */
export interface DataSourceRequestInit<Format extends DataSourceFormat = 'mvc'> extends Partial<
  Omit<DataSourceRequest<Format>, 'page' | 'pageSize' | 'fieldList'>
> {
  /** The only fields that the request may name. */
  fields?: DataSourceFields;
}

/** @internal What a request says about the shape of its answer, rather than about the rows. */
export interface ReplyState {
  /** DataTables' count of its requests, which the answer must repeat. */
  readonly draw?: number;
  /** Where DataTables looks for the cell of each column that shows data, and the field that it holds, if any. */
  readonly cells?: readonly { readonly data: string; readonly field?: string }[];
  /** Set if Tabulator's paging is off, so that it expects bare rows. */
  readonly isUnpaged?: boolean;
}

/**
 * What a grid asks for. Whichever grid sent it, it is shaped as Kendo's DataSource state, and a handler may change it
 * before running it. `Format` only types the result: name it where the format is not `mvc`. One that you make yourself
 * asks by default for every row, up to 10,000, in UTC and in the `mvc` format.
 *
 * @example
 * ```ts
 * const request = new DataSourceRequest({ take: 1, sort: [{ field: 'id', dir: 'desc' }] });
 * toDataSourceResult([{ id: 1 }, { id: 2 }], request).Data; // [{ id: 2 }]
 * ```
 */
export class DataSourceRequest<Format extends DataSourceFormat = 'mvc'> {
  // `@Allow` keeps each property through a global `ValidationPipe` that whitelists custom parameters.

  /** Rows to pass over. */
  @Allow() skip: number;
  /** Rows on the page. Undefined asks for all of them. */
  @Allow() take: number | undefined;
  /** The page that was asked for, from 1. `skip` and `take` are what is run. */
  @Allow() readonly page: number;
  /** The page size that was asked for. */
  @Allow() readonly pageSize: number | undefined;
  @Allow() filter: CompositeFilterDescriptor | undefined;
  @Allow() sort: SortDescriptor[];
  /** The levels of grouping, the outermost first. */
  @Allow() group: GroupDescriptor[];
  /** Computed over every filtered row. */
  @Allow() aggregates: AggregateDescriptor[];
  /** Whether `skip` and `take` count top-level groups rather than rows. */
  @Allow() groupPaging: boolean;
  /** The grid's protocol, which decides the response's shape. */
  @Allow() format: Format;
  /** The IANA zone of a time that names none. */
  @Allow() timeZone: string;
  /** A page that would hold more rows than this gets a 400. */
  @Allow() maxRows: number;
  /** @internal */
  @Allow() fieldList: { readonly list: FieldList } | undefined;
  /** @internal */
  @Allow() reply: ReplyState | undefined;
  /** @internal The options of a global `MvcValidationPipe`, for the errors that show only when the request is run. */
  @Allow() validation: { readonly settings: ValidationSettings } | undefined;

  constructor(init: DataSourceRequestInit<Format> = {}) {
    this.skip = init.skip ?? 0;
    this.take = this.pageSize = init.take || undefined;
    this.page = this.take ? Math.floor(this.skip / this.take) + 1 : 1;
    this.filter = init.filter;
    this.sort = init.sort ?? [];
    this.group = init.group ?? [];
    this.aggregates = init.aggregates ?? [];
    this.groupPaging = init.groupPaging ?? false;
    this.format = init.format ?? ('mvc' as Format);
    this.timeZone = init.timeZone ?? 'UTC';
    this.maxRows = init.maxRows ?? DEFAULT_MAX_ROWS;
    this.reply = init.reply;
    this.validation = init.validation;
    const fields = 'fields' in init ? FieldList.of(init.fields, 'DataSourceRequest') : undefined;
    this.fieldList = fields && sealed({ list: fields });
  }
}

/**
 * @internal Puts members on a function, where a global `ValidationPipe` leaves them intact and JSON omits them.
 * class-transformer copies a function or calls it, so this one gives itself.
 */
export function sealed<Members extends object>(members: Members): Readonly<Members> {
  const holder = (): unknown => holder;
  return Object.assign(holder, members);
}

export type AnyRequest = DataSourceRequest<DataSourceFormat>;
