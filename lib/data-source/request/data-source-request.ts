import { Allow } from 'class-validator';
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
 * What a grid asks for, in the terms of Kendo's DataSource whichever grid it is. A handler may change it before running it.
 * `Format` only types the result: name it where the format is not `mvc`.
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
    const fields = 'fields' in init ? FieldList.of(init.fields, 'DataSourceRequest') : undefined;
    this.fieldList = fields && sealed(fields);
  }
}

/**
 * @internal Puts a list where a global `ValidationPipe` leaves it intact and JSON omits it: on a function.
 * class-transformer copies a function or calls it, so this one gives itself.
 */
export function sealed(list: FieldList): { readonly list: FieldList } {
  const holder = (): unknown => holder;
  return Object.assign(holder, { list });
}

export type AnyRequest = DataSourceRequest<DataSourceFormat>;
