import type { DataSourceFormat, KendoFormat } from '../data-source.options.js';

/** The messages of each invalid field, as a grid's `error` event expects them. */
export type DataSourceErrors = Record<string, { errors: string[] }>;

/** Aggregates by field, then by function. */
export type AggregatesByField = Record<string, Record<string, unknown>>;

/** One aggregate in the `mvc` format. */
export interface MvcAggregateResult {
  Member: string;
  AggregateMethodName: string;
  Value: unknown;
}

/** One group in the `mvc` format. */
export interface MvcGroup<Row> {
  Key: unknown;
  Member: string;
  HasSubgroups: boolean;
  SubgroupCount: number;
  /** Its rows on this page; under group paging, all of them. */
  ItemCount: number;
  /** Null under group paging. */
  Items: Row[] | MvcGroup<Row>[] | null;
  /** Over the whole group, on this page or not. */
  Aggregates: AggregatesByField;
}

type CamelCased<T> = { [Key in keyof T as Uncapitalize<Key & string>]: T[Key] };

/** One group in the `mvc-camel` format. */
export interface MvcCamelGroup<Row> extends CamelCased<Omit<MvcGroup<Row>, 'Items'>> {
  items: Row[] | MvcCamelGroup<Row>[] | null;
}

/** One group in the `core` format. The counts are sent under group paging only. */
export interface CoreGroup<Row> {
  field: string;
  value: unknown;
  hasSubgroups: boolean;
  items: Row[] | CoreGroup<Row>[] | null;
  aggregates: AggregatesByField;
  itemCount?: number;
  subgroupCount?: number;
}

interface Envelopes<Data, Aggregates> {
  mvc: { Data: Data; Total: number; AggregateResults: Aggregates | null; Errors: DataSourceErrors | null };
  'mvc-camel': CamelCased<Envelopes<Data, Aggregates>['mvc']>;
  core: { data: Data; total: number; aggregates: Aggregates | null; errors: DataSourceErrors | null };
}

interface Groups<Row> {
  mvc: MvcGroup<Row>;
  'mvc-camel': MvcCamelGroup<Row>;
  core: CoreGroup<Row>;
}

interface Aggregates {
  mvc: MvcAggregateResult[];
  'mvc-camel': CamelCased<MvcAggregateResult>[];
  core: AggregatesByField;
}

/** What DataTables reads in server-side mode. */
export interface DataTablesResult<Row> {
  draw: number;
  /** The rows before any search. */
  recordsTotal: number;
  recordsFiltered: number;
  /** Each row is sent as an array if the grid's columns look for their cells by index. */
  data: Row[];
  /** The messages of the `modelState` option, which the grid shows in an alert. */
  error?: string;
}

/** What the `getRows` of AG Grid's infinite row model passes to `successCallback`. */
export interface AgGridResult<Row> {
  rowData: Row[];
  rowCount: number;
}

/** What the `getRows` of a MUI X data source returns. */
export interface MuiResult<Row> {
  rows: Row[];
  rowCount: number;
}

/** What Tabulator reads: a page, or with its paging off the bare rows. */
export type TabulatorResult<Row> = { data: Row[]; last_page: number; last_row: number } | Row[];

interface FlatResults<Row> {
  datatables: DataTablesResult<Row>;
  'ag-grid': AgGridResult<Row>;
  mui: MuiResult<Row>;
  tabulator: TabulatorResult<Row>;
}

/** What a grid reads: a page and the total. Kendo's formats add groups, aggregates and errors. */
export type DataSourceResult<Row = unknown, Format extends DataSourceFormat = 'mvc'> = (FlatResults<Row> & {
  [Kendo in KendoFormat]: Envelopes<Row[] | Groups<Row>[Kendo][], Aggregates[Kendo]>[Kendo];
})[Format];

/** What a tree list reads. Kendo's aggregates are keyed by parent id, with `""` for the roots. */
export type TreeDataSourceResult<
  Row = unknown,
  Format extends DataSourceFormat = 'mvc',
> = (FlatResults<Row> & {
  [Kendo in KendoFormat]: Envelopes<Row[], Record<string, Aggregates[Kendo]>>[Kendo];
})[Format];
