export { toDataSourceResult, toTreeDataSourceResult } from './array/to-data-source-result.js';
export { BindDataSourceRequest } from './bind-data-source-request.decorator.js';
export type {
  BindDataSourceRequestOptions,
  DataSourceFields,
  DataSourceFormat,
  KendoFormat,
  MvcDataSourceOptions,
} from './data-source.options.js';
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
  AggregatesByField,
  AgGridResult,
  CoreGroup,
  DataSourceErrors,
  DataSourceResult,
  DataTablesResult,
  MuiResult,
  MvcAggregateResult,
  MvcCamelGroup,
  MvcGroup,
  TabulatorResult,
  TreeDataSourceResult,
} from './result/result.js';
export type { DataSourceResultOptions, TreeDataSourceResultOptions } from './result/result.options.js';
export type { SqlColumn, SqlDialectName, SqlEngine, SqlPage, SqlRecord } from './sql/sql-engine.js';
export { Sql } from './sql/sql.js';
export { toSqlDataSourceResult, toSqlTreeDataSourceResult } from './sql/to-sql-data-source-result.js';
