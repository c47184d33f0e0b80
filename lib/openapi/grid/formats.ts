import type { DataSourceFormat, KendoFormat } from '../../data-source/data-source.options.js';
import * as agGrid from '../../data-source/formats/ag-grid/filter-model.reader.js';
import * as mui from '../../data-source/formats/mui/filter-item.reader.js';
import * as tabulator from '../../data-source/formats/tabulator/filter.reader.js';
import type { Schema } from '../document.js';
import { objectOf } from '../schemas/subschemas.js';

/** The keys of a format's request, given the names of the fields, and its answer, given a row. */
interface FormatSchemas {
  request(names: readonly string[]): Record<string, Schema>;
  readonly required?: string[];
  answer(row: Schema): Schema;
}

const TEXT: Schema = { type: 'string' };
const COUNT: Schema = { type: 'integer' };
const FLAG: Schema = { type: 'boolean' };

const listOf = (items: Schema, description?: string): Schema => ({
  type: 'array',
  items,
  ...(description && { description }),
});
const choice = (...values: string[]): Schema => ({ type: 'string', enum: [...new Set(values)] });
const allOf = (properties: Record<string, Schema>): Schema => objectOf(properties, Object.keys(properties));

export function count(minimum: number, description: string): Schema {
  return { type: 'integer', minimum, description };
}

const DIRECTION = choice('asc', 'desc');
const LOGIC = choice('and', 'or');

const dataTablesSchemas: FormatSchemas = {
  required: ['draw'],
  request(names) {
    const value = {
      ...TEXT,
      description: 'Words that must all be found. Quote a phrase, and put ! before a word to exclude it.',
    };
    const column = objectOf({
      data: {
        type: ['string', 'integer', 'null'],
        description: `A field, or a place in an array. Fields: ${names.join(', ')}.`,
      },
      name: { ...TEXT, description: 'The field, where `data` is none.' },
      searchable: FLAG,
      search: objectOf({
        value,
        regex: { ...FLAG, description: 'Allows choices such as `^a$|^b`, and no other pattern.' },
      }),
      columnControl: {
        type: 'object',
        description: 'The `search` and `list` of the ColumnControl extension.',
      },
    });
    return {
      draw: count(0, 'Repeated in the answer.'),
      start: count(0, 'Rows to pass over.'),
      length: count(-1, 'Rows to return. -1 asks for all of them.'),
      search: objectOf({ value }),
      order: listOf(objectOf({ column: count(0, 'An index of `columns`.'), dir: DIRECTION }, ['column'])),
      columns: listOf(column),
    };
  },
  answer: (row) =>
    objectOf(
      {
        draw: COUNT,
        recordsTotal: COUNT,
        recordsFiltered: COUNT,
        data: listOf({ anyOf: [row, listOf({})] }),
        error: TEXT,
      },
      ['draw', 'recordsTotal', 'recordsFiltered', 'data'],
    ),
};

const agGridSchemas: FormatSchemas = {
  request(names) {
    const types = [
      ...Object.keys({ ...agGrid.TEXT_TYPES, ...agGrid.COMPARISONS }),
      'inRange',
      'blank',
      'notBlank',
      'true',
      'false',
    ];
    const date: Schema = { type: ['string', 'null'], description: 'A whole day as `2031-03-09`, or a time.' };
    const condition = {
      filterType: TEXT,
      type: choice(...types),
      filter: {},
      filterTo: {},
      dateFrom: date,
      dateTo: date,
    };
    const filter = objectOf({
      ...condition,
      operator: choice('AND', 'OR'),
      conditions: listOf(objectOf(condition)),
    });
    return {
      startRow: count(0, 'Rows to pass over.'),
      endRow: count(1, 'The row after the last one to return.'),
      sortModel: listOf(objectOf({ colId: choice(...names), sort: DIRECTION }, ['colId'])),
      filterModel: {
        type: 'object',
        additionalProperties: filter,
        description: `By field: ${names.join(', ')}.`,
      },
    };
  },
  answer: (row) => allOf({ rowData: listOf(row), rowCount: COUNT }),
};

const muiSchemas: FormatSchemas = {
  request(names) {
    const operators = Object.keys({ ...mui.TEXT_OPERATORS, ...mui.NUMBER_OPERATORS, ...mui.DATE_OPERATORS });
    const item = {
      field: choice(...names),
      operator: choice(...operators, 'isEmpty', 'isNotEmpty'),
      value: {},
    };
    return {
      start: count(0, 'Rows to pass over.'),
      end: { ...COUNT, description: 'The last row to return. Below 0, it asks for all of them.' },
      sortModel: listOf(
        objectOf(
          { field: choice(...names), sort: { type: ['string', 'null'], enum: ['asc', 'desc', null] } },
          ['field'],
        ),
      ),
      filterModel: objectOf({
        items: listOf(objectOf(item, ['field', 'operator'])),
        logicOperator: LOGIC,
        quickFilterValues: listOf(TEXT, 'Words to search for.'),
        quickFilterLogicOperator: LOGIC,
      }),
    };
  },
  answer: (row) => allOf({ rows: listOf(row), rowCount: COUNT }),
};

const tabulatorSchemas: FormatSchemas = {
  request(names) {
    const type = choice(...Object.keys(tabulator.COMPARISONS), 'like', 'starts', 'ends', 'in', 'keywords');
    const condition = objectOf({ field: choice(...names), type, value: {} }, ['field', 'type']);
    return {
      page: count(1, 'The page, from 1. Without it, the answer is a bare list of every row.'),
      size: {
        anyOf: [{ ...COUNT, minimum: 1 }, FLAG],
        description: 'Rows on a page. `true` asks for all of them.',
      },
      sort: listOf(objectOf({ field: choice(...names), dir: DIRECTION }, ['field']), 'The last entry leads.'),
      filter: listOf(
        { anyOf: [condition, listOf(condition)] },
        'All must hold. Of a list among them, one must.',
      ),
    };
  },
  answer: (row) => ({
    oneOf: [allOf({ data: listOf(row), last_page: COUNT, last_row: COUNT }), listOf(row)],
  }),
};

const SCHEMAS: Record<Exclude<DataSourceFormat, KendoFormat>, FormatSchemas> = {
  datatables: dataTablesSchemas,
  'ag-grid': agGridSchemas,
  mui: muiSchemas,
  tabulator: tabulatorSchemas,
};

/** Undefined for Kendo's formats. */
export function schemasOf(format: DataSourceFormat): FormatSchemas | undefined {
  return (SCHEMAS as Partial<Record<DataSourceFormat, FormatSchemas>>)[format];
}
