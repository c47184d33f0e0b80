import { All, Controller, Get, HttpCode, ValidationPipe } from '@nestjs/common';
import { Exclude, Expose } from 'class-transformer';
import {
  BindDataSourceRequest,
  type BindDataSourceRequestOptions,
  DataSourceRequest,
  DateOnly,
  Decimal,
  enumOf,
  Int,
  OutputCache,
  TimeOnly,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import qs from 'qs';
import { Column, PrimaryColumn } from 'typeorm';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PLATFORMS, startApp, useApp } from '../support/app.js';

class Guide {
  @Exclude() phone = '555';
  constructor(readonly name: string) {}
}

const tour = (
  id: number,
  title: string | null,
  seats: number,
  open: boolean | null,
  starts: string | null,
  guide?: string,
) => ({
  ...{ id, title, seats, open, level: id % 2 ? 'easy' : 'hard', day: `2030-06-0${id}`, price: `${id}.50` },
  leaves: `0${id}:15`,
  ...{ starts: starts && new Date(starts), guide: guide ? new Guide(guide) : undefined },
});
const ROWS = [
  tour(1, 'Old Town', 12, true, '2030-06-01T03:00:00Z', 'Mei'),
  tour(2, 'old harbour', 8, false, '2030-06-01T22:30:20Z', 'Olaf'),
  tour(3, '100% (wild)', 12, null, '2030-07-09T00:00:00Z'),
  tour(4, null, 30, true, null, 'Mei'),
];
const fields = {
  id: Int,
  title: String,
  seats: Int,
  open: Boolean,
  level: enumOf(['easy', 'hard']),
  day: DateOnly,
  starts: Date,
  'guide.name': String,
};

class TourEntity {
  @PrimaryColumn() id!: number;
  @Column('varchar', { nullable: true }) title!: string | null;
  @Column('decimal') price!: string;
  @Column('date') day!: string;
  @Column('json') extra!: object;
}

function gridAt(path: string, options: BindDataSourceRequestOptions) {
  @Controller(path)
  class ToursController {
    @All()
    @HttpCode(200)
    read(@BindDataSourceRequest(options) request: DataSourceRequest) {
      return toDataSourceResult(ROWS, request);
    }
  }
  return ToursController;
}

const FORMATS = ['datatables', 'ag-grid', 'mui', 'tabulator'] as const;
const defaultSort = [{ field: 'seats', dir: 'desc' as const }];
const controllers = [
  ...FORMATS.flatMap((format) => [
    gridAt(format, { format, fields }),
    gridAt(`own/${format}`, {
      format,
      fields,
      defaultSort,
      search: ['guide.name', 'day'],
      timeZone: 'America/New_York',
      maxRows: 3,
    }),
  ]),
  ...FORMATS.map((format) =>
    gridAt(`exact/${format}`, { format, fields: { price: Decimal, leaves: TimeOnly } }),
  ),
  gridAt('own/kendo', { format: 'core', defaultSort }),
  gridAt('entity', { format: 'datatables', fields: TourEntity }),
  gridAt('hidden', { format: 'datatables', fields: { id: Int, 'guide.phone': String } }),
];

/** A DataTables request over every field, with further members for some columns. */
const table = (state: object = {}, own: Record<string, object> = {}, names = Object.keys(fields)) => ({
  draw: 7,
  columns: names.map((data) => ({ data, ...own[data] })),
  ...state,
});
const control = (field: string, type: string, logic: string, value: string, mask?: string) =>
  table({}, { [field]: { columnControl: { search: { type, logic, value, mask } } } });
const pattern = (field: string, value: string) => table({}, { [field]: { search: { value, regex: true } } });
const agGrid = (field: string, model: object) => ({
  startRow: 0,
  endRow: 3,
  filterModel: { [field]: model },
});
const mui = (field: string, operator: string, value: unknown) => ({
  start: 0,
  end: 2,
  filterModel: { items: [{ field, operator, value }] },
});
const tabulator = (field: string, type: string, value: unknown) => ({
  page: 1,
  size: 3,
  filter: [{ field, type, value }],
});

describe.each(PLATFORMS)('grid formats on %s', (platform) => {
  const main = (nest: any) =>
    nest.useGlobalPipes(new ValidationPipe({ whitelist: true, validateCustomDecorators: true }));
  const app = useApp(platform, { controllers, main });
  const post = async (path: string, json: object) => (await app.send(`/${path}`, { json })).body;
  const idsIn = (body: any) => (body.data ?? body.rowData ?? body.rows)?.map(({ id }: any) => id) ?? body;

  it('answers each grid in its own shape', async () => {
    const [, second] = JSON.parse(JSON.stringify(ROWS));
    const search = { value: 'old' };
    expect(await post('datatables', table({ start: 1, length: 1, search }))).toEqual({
      draw: 7,
      recordsTotal: 4,
      recordsFiltered: 2,
      data: [second],
    });
    expect(await post('ag-grid', { startRow: 1, endRow: 2 })).toEqual({ rowData: [second], rowCount: 4 });
    expect(await post('mui', { start: 1, end: 1 })).toEqual({ rows: [second], rowCount: 4 });
    expect(await post('mui', { paginationModel: { page: 1, pageSize: 1 } })).toEqual({
      rows: [second],
      rowCount: 4,
    });
    expect(await post('tabulator', { page: 2, size: 1 })).toEqual({
      data: [second],
      last_page: 4,
      last_row: 4,
    });
    expect(await post('tabulator', tabulator('id', '=', 9))).toEqual({ data: [], last_page: 1, last_row: 0 });
    expect(await post('tabulator', { filter: [{ field: 'id', type: '=', value: 2 }] })).toEqual([second]);
  });

  it.each<[string, object, number[]]>([
    ['datatables', table({ search: { value: '“old town” mei' } }), [1]],
    ['datatables', table({ search: { value: '!old !2030-07' } }), [4]],
    ['datatables', table({ search: { value: '12' } }), [1, 3]],
    ['datatables', table({ search: { value: '9999' } }), []],
    ['datatables', table({ search: { value: '3e1' } }), []],
    ['datatables', table({ search: { value: 'HAR' } }), [2, 4]],
    ['datatables', pattern('title', '^100% \\(wild\\)$|town$'), [1, 3]],
    ['datatables', table({}, { title: { searchable: false, search: { value: '!old' } } }), []],
    ['datatables', pattern('seats', '^(8|30|x)$'), [2, 4]],
    ['datatables', control('seats', 'num', 'greater', '11.5'), [1, 3, 4]],
    ['datatables', control('level', 'text', 'equal', 'eas'), []],
    ['datatables', control('starts', 'date', 'notEqual', '2030-06-15', 'YYYY-MM'), [3, 4]],
    [
      'datatables',
      table({}, { title: { columnControl: { list: { 0: '', 1: 'Old Town', 2: 'OLD HARBOUR' } } } }),
      [1, 4],
    ],
    ['own/datatables', control('day', 'date', 'equal', '2030-06-02'), [2]],
    ['own/datatables', table({ search: { value: 'ol' } }), [2]],
    ['own/datatables', table({}, { title: { search: { value: 'town' } } }), [1]],
    ['own/datatables', table({ length: 3 }), [4, 1, 3]],
    ['own/datatables', table({ length: 3, order: [{ column: 0, dir: 'desc' }] }), [4, 3, 2]],
    ['exact/datatables', table({ search: { value: '2.5' } }, {}, ['price', 'leaves']), [2]],
    ['exact/datatables', table({ search: { value: '03:15' } }, {}, ['price', 'leaves']), [3]],
    ['exact/ag-grid', agGrid('price', { type: 'lessThan', filter: '2.500000000000000000001' }), [1, 2]],
    ['exact/mui', mui('price', 'isAnyOf', ['1.5', 4.5]), [1, 4]],
    ['exact/tabulator', tabulator('leaves', '>', '02:15:00'), [3, 4]],
    ['own/kendo', {}, [4, 1, 3, 2]],
    ['ag-grid', agGrid('seats', { type: 'inRange', filter: 7.5, filterTo: 12 }), [2]],
    ['ag-grid', agGrid('starts', { type: 'equals', dateFrom: '2030-06-01' }), [1, 2]],
    ['own/ag-grid', agGrid('starts', { type: 'equals', dateFrom: '2030-06-01' }), [2]],
    ['own/ag-grid', agGrid('day', { type: 'greaterThan', dateFrom: '2030-06-03 00:00:00' }), [4]],
    ['ag-grid', agGrid('title', { filterType: 'set', values: [null, 'Old Town'] }), [1, 4]],
    ['ag-grid', agGrid('title', { filterType: 'multi', filterModels: [null, { type: 'blank' }] }), [4]],
    ['mui', mui('starts', 'is', '2030-06-01T22:30:59Z'), [2]],
    ['own/mui', mui('starts', 'is', '2030-05-31T00:00:00.000Z'), [1]],
    ['own/mui', mui('day', 'is', '2030-06-03T00:00:00.000Z'), [3]],
    ['mui', mui('open', 'is', false), [2, 3]],
    ['mui', mui('nope', 'contains', ''), [1, 2, 3]],
    ['own/mui', { filterModel: { items: [], quickFilterValues: ['mei', '2030-06'] } }, [4, 1]],
    ['tabulator', tabulator('seats', '!=', 'many'), [1, 2, 3]],
    ['tabulator', tabulator('starts', '<=', '9999-12-31'), [1, 2, 3]],
    [
      'tabulator',
      {
        page: 1,
        filter: [
          [
            { field: 'id', type: '=', value: 1 },
            { field: 'id', type: 'in' },
          ],
        ],
      },
      [1, 2, 3, 4],
    ],
  ])('%s reads %j, as JSON and as a form', async (path, json, ids) => {
    expect(idsIn(await post(path, json))).toEqual(ids);
    // A form cannot carry a null in a list.
    if (!JSON.stringify(json).includes('null'))
      expect(idsIn((await app.send(`/${path}`, { form: qs.stringify(json) })).body)).toEqual(ids);
  });

  it.each<[string, object, string]>([
    ['datatables', { start: 0 }, 'draw is required'],
    ['datatables', table({ length: 0 }), 'length must be at least 1'],
    [
      'datatables',
      table({ order: [{ column: 40 }] }),
      'order[0].column must be the index of one of the columns',
    ],
    ['datatables', table({ order: [{ column: 0 }] }, {}, ['secret']), 'names the unknown field "secret"'],
    ['datatables', table({}, {}, ['4000000000']), 'columns[0].data has more than 500'],
    [
      'datatables',
      table({ search: { value: 'a|b', regex: true } }),
      'search.value cannot be a regular expression',
    ],
    [
      'datatables',
      pattern('title', '(a+)+$'),
      'columns[1].search.value can be a regular expression only of plain choices',
    ],
    ['datatables', pattern('seats', '1|2'), 'only of whole values'],
    ['datatables', table({ search: { value: 'a '.repeat(200) } }), 'more than 500 conditions'],
    ['datatables', table({ search: { value: 'a\0' } }, {}, ['title']), 'no NUL'],
    ['datatables', control('title', 'num', 'less', '3'), 'cannot apply "num" to "title"'],
    ['own/datatables', table({ length: -1 }), 'length must ask for at most 3 rows'],
    ['ag-grid', { startRow: 5, endRow: 5 }, 'endRow must be at least 6'],
    ['ag-grid', { rowGroupCols: [{ id: 'level' }] }, 'rows cannot be grouped'],
    ['ag-grid', { filterModel: [1] }, 'filterModel must be an object'],
    [
      'ag-grid',
      agGrid('seats', { type: 'contains', filter: '1' }),
      'filterModel[seats].type cannot apply "contains"',
    ],
    ['ag-grid', agGrid('starts', { type: 'equals', filter: 'x' }), 'dateFrom is required'],
    ['ag-grid', agGrid('seats', { type: 'equals', dateFrom: '2030-06-01' }), 'the field is no date'],
    ['ag-grid', agGrid('title', { type: 'constructor', filter: 'x' }), 'cannot apply "constructor"'],
    ['mui', mui('seats', '>', 'many'), 'filterModel.items[0] for "seats" must be a number'],
    ['mui', mui('starts', 'is', 'soon'), 'value must be a date'],
    ['tabulator', tabulator('seats', '<', null), 'filter[0].value is required'],
    ['tabulator', { filter: JSON.parse('['.repeat(40) + ']'.repeat(40)) }, 'more than 32 levels'],
    ['tabulator', { page: 2 ** 52, size: 100 }, 'page is too large'],
    [
      'own/kendo',
      { filter: { field: 'title', operator: 'contains', value: null } },
      'must be text, not null',
    ],
  ])('%s refuses %j', async (path, json, message) => {
    expect(await post(path, json)).toMatchObject({
      statusCode: 400,
      message: [expect.stringContaining(message)],
    });
  });

  it("reads a gap in Tabulator's list as the null that it left out", async () => {
    const query = 'page=1&filter[0][field]=title&filter[0][type]=in&filter[0][value][1]=Old+Town';
    expect(idsIn((await app.send(`/tabulator?${query}`)).body)).toEqual([1, 4]);
  });

  it('gives DataTables every cell that it looks for, and none that a class excludes', async () => {
    const named = (...names: string[]) => ({ draw: 1, columns: names.map((name, data) => ({ data, name })) });
    expect((await post('datatables', named('id', '', 'guide.name'))).data.slice(1, 3)).toEqual([
      [2, null, 'Olaf'],
      [3, null, null],
    ]);
    expect((await post('hidden', named('id', 'guide.phone'))).data[0]).toEqual([1, null]);
    expect((await post('datatables', table())).data[2]).toHaveProperty('guide', null);
    expect(ROWS[2]!.guide).toBeUndefined();
  });

  it("takes an entity's types from its columns", async () => {
    const search = (value: string) =>
      post('entity', table({ search: { value } }, {}, ['title', 'price', 'day', 'extra']));
    expect((await Promise.all(['town', '2.5', '2030-06-03'].map(search))).map(idsIn)).toEqual([
      [1],
      [2],
      [3],
    ]);
  });
});

it('sends the errors of a ModelState where the grid shows them, and else in a 400', () => {
  const modelState = { errors: { seats: ['seats must be 1 or more'] } };
  const write = (format: (typeof FORMATS)[number]) =>
    toDataSourceResult(ROWS, new DataSourceRequest({ format }), { modelState });
  expect(write('datatables')).toEqual({
    draw: 0,
    recordsTotal: 0,
    recordsFiltered: 0,
    data: [],
    error: 'seats must be 1 or more',
  });
  expect(() => write('mui')).toThrow(expect.objectContaining({ status: 400 }));
});

it('never answers DataTables from the cache with the draw of another request', async () => {
  @Controller()
  class CachedController {
    @Get()
    @OutputCache({ duration: 60 })
    read(@BindDataSourceRequest({ format: 'datatables', fields }) request: DataSourceRequest) {
      return toDataSourceResult(ROWS, request);
    }
  }
  const app = await startApp('express', { controllers: [CachedController] });
  onTestFinished(async () => void (await app.close()));
  for (const draw of [1, 2, 1]) expect((await app.send(`/?draw=${draw}`)).body.draw).toBe(draw);
});

class Vague {
  @Expose() title!: string | null;
}

it.each<[BindDataSourceRequestOptions, string]>([
  [{ format: 'mui' }, 'the mui format requires fields'],
  [{ format: 'mui', fields: Vague }, 'nothing tells the type of "title"'],
  [{ format: 'mui', fields, search: ['titel'] }, 'search names "titel"'],
  [{ search: ['title'] }, 'search requires fields'],
  [{ fields, defaultSort: [{ field: 'nope', dir: 'asc' }] }, 'defaultSort names "nope"'],
  [{ defaultSort: ['id'] as any }, 'defaultSort must be a list such as'],
])('stops start-up for %o', async (options, message) => {
  await expect(startApp('express', { controllers: [gridAt('tours', options)] })).rejects.toThrow(message);
});
