export { toDataSourceResult, toTreeDataSourceResult } from './array/to-data-source-result.js';
export { BindDataSourceRequest } from './bind-data-source-request.decorator.js';
export type {
  BindDataSourceRequestOptions,
  DataSourceFields,
  DataSourceFormat,
  KendoFormat,
  MvcDataSourceOptions,
} from './data-source.options.js';
export type { AgGridResult } from './formats/ag-grid/ag-grid.format.js';
export type { DataTablesResult } from './formats/datatables/datatables.format.js';
export type { MuiResult } from './formats/mui/mui.format.js';
export type { TabulatorResult } from './formats/tabulator/tabulator.format.js';
export { DataSourceRequest, type DataSourceRequestInit } from './request/data-source-request.js';
export type {
  AggregateDescriptor,
  AggregateFunction,
  CompositeFilterDescriptor,
  FilterDescriptor,
  FilterOperator,
  FilterValue,
  GroupDescriptor,
  SortDescriptor,
  SortDirection,
} from './request/descriptors.js';
export type {
  CoreGroup,
  DataSourceErrors,
  DataSourceResult,
  MvcAggregateResult,
  MvcCamelGroup,
  MvcGroup,
  TreeDataSourceResult,
} from './result/result.js';
export type { DataSourceResultOptions, TreeDataSourceResultOptions } from './result/result.options.js';
export type { SqlColumn, SqlDialectName, SqlEngine, SqlPage, SqlRecord } from './sql/sql-engine.js';
export { Sql } from './sql/sql.js';
export { toSqlDataSourceResult, toSqlTreeDataSourceResult } from './sql/to-sql-data-source-result.js';
