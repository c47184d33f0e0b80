import { Controller, Get, HttpCode, Post } from '@nestjs/common';
import {
  BindDataSourceRequest,
  type DataSourceRequest,
  DateOnly,
  Decimal,
  Int,
  TimeOnly,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import { Column } from 'typeorm';
import { describe, expect, it } from 'vitest';
import { bodyOf, parametersOf, useDocumented } from './support.js';

const ROWS = [
  { id: 1, name: 'fig' },
  { id: 2, name: 'plum' },
  { id: 3, name: 'pear' },
];

/** For each format, a request for the last row whose name has a `p`, under the keys that the document gives. */
const REQUESTS = {
  datatables: {
    draw: 1,
    length: 1,
    'search.value': 'p',
    columns: [{ data: 'id' }, { data: 'name' }],
    order: [{ column: 0, dir: 'desc' }],
  },
  'ag-grid': {
    endRow: 1,
    sortModel: [{ colId: 'id', sort: 'desc' }],
    filterModel: { name: { type: 'contains', filter: 'p' } },
  },
  mui: {
    end: 0,
    sortModel: [{ field: 'id', sort: 'desc' }],
    'filterModel.items': [{ field: 'name', operator: 'contains', value: 'p' }],
  },
  tabulator: {
    page: 1,
    size: 1,
    sort: [{ field: 'id', dir: 'desc' }],
    filter: [{ field: 'name', type: 'like', value: 'p' }],
  },
};
const FORMATS = Object.keys(REQUESTS) as (keyof typeof REQUESTS)[];

const controllers = FORMATS.map((format) => {
  const Grid = () => BindDataSourceRequest({ format, fields: { id: Int, name: String } });
  @Controller(format)
  class FruitController {
    @Get() get(@Grid() request: DataSourceRequest) {
      return toDataSourceResult(ROWS, request);
    }
    @Post() @HttpCode(200) post(@Grid() request: DataSourceRequest) {
      return toDataSourceResult(ROWS, request);
    }
  }
  return Object.defineProperty(FruitController, 'name', { value: format });
});

class Crate {
  @Column() id!: number;
  @Column('json') labels!: object;
}

@Controller()
class TypesController {
  @Get('types')
  types(
    @BindDataSourceRequest({ format: 'mui', fields: { price: Decimal, day: DateOnly, opens: TimeOnly } })
    _request: DataSourceRequest,
  ) {}

  @Post('entity')
  entity(@BindDataSourceRequest({ format: 'ag-grid', fields: Crate }) _request: DataSourceRequest) {}
}

describe.each(['3.0.0', '3.1.0'])("grids' formats in OpenAPI %s", (version) => {
  const app = useDocumented({ controllers: [...controllers, TypesController], version });

  it.each(FORMATS)('%s answers, as described, a request that is written as described', async (format) => {
    const operation = app.document.paths[`/${format}`].get;
    const parameters = parametersOf(operation);
    const query = Object.entries(REQUESTS[format]).map(([key, value]) => {
      expect(Object.keys(parameters)).toContain(`query:${key}`);
      return [key, parameters[`query:${key}`].content ? JSON.stringify(value) : String(value)];
    });
    const { body } = await app.send(`/${format}?${new URLSearchParams(query)}`);
    expect(body.data ?? body.rowData ?? body.rows).toEqual([ROWS[2]]);
    const { schema } = operation.responses[200].content['application/json'];
    expect((schema.oneOf?.[0] ?? schema).required).toEqual(Object.keys(body));
  });

  it('describes a posted body, with the names of the fields', () => {
    expect(bodyOf(app, '/ag-grid').properties.sortModel.items.properties.colId.enum).toEqual(['id', 'name']);
    expect(bodyOf(app, '/datatables').required).toEqual(['draw']);
    expect(bodyOf(app, '/entity').properties.sortModel.items.properties.colId.enum).toEqual(['id']);
  });

  it("describes a row's Decimal, DateOnly and TimeOnly as text", () => {
    const { schema } = app.document.paths['/types'].get.responses[200].content['application/json'];
    const text = version === '3.0.0' ? { type: 'string', nullable: true } : { type: ['string', 'null'] };
    expect(schema.properties.rows.items.properties).toMatchObject({
      price: text,
      day: { ...text, format: 'date' },
      opens: text,
    });
  });
});
