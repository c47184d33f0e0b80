import type { DataSourceFormat } from '../data-source.options.js';
import { agGridFormat } from './ag-grid/ag-grid.format.js';
import { dataTablesFormat } from './datatables/datatables.format.js';
import type { GridFormat } from './grid-format.js';
import { KENDO_FORMATS } from './kendo/kendo.format.js';
import { muiFormat } from './mui/mui.format.js';
import { tabulatorFormat } from './tabulator/tabulator.format.js';

/** Every value of the `format` option. */
export const GRID_FORMATS: Record<DataSourceFormat, GridFormat> = {
  ...KENDO_FORMATS,
  datatables: dataTablesFormat,
  'ag-grid': agGridFormat,
  mui: muiFormat,
  tabulator: tabulatorFormat,
};
