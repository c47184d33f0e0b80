import { Exclude, Expose, Type } from 'class-transformer';
import { IsDateString, IsInt, IsString, ValidateNested } from 'class-validator';
import {
  BindNever,
  DataSourceRequest,
  type DataSourceRequestInit,
  Int,
  toDataSourceResult,
  toTreeDataSourceResult,
} from 'nestjs-mvc-kit';
import { describe, expect, expectTypeOf, it } from 'vitest';
import {
  aggregatesOf,
  by,
  idsOf,
  keysOf,
  refusalOf,
  request,
  valuesOf,
  where,
} from '../support/grid-requests.js';

const rows = Object.freeze([
  { id: 4, name: 'b', price: 4, kind: 'x', boss: { name: 'Ann' } },
  { id: 1, name: 'Ä', price: null, kind: 'x', boss: null },
  { id: 3, name: null, price: 2, kind: 'X', boss: { name: 'Bob' } },
  { id: 2, name: '', price: 1, kind: 'x', boss: null },
]);
const run = (init: DataSourceRequestInit) => toDataSourceResult(rows, request(init));

describe('filters', () => {
  it.each<[Parameters<typeof where>, number[]]>([
    [['name', 'eq', 'ä'], [1]],
    [['name', 'eq', 'ä', false], []],
    [['name', 'eq', 'a'], []],
    [['name', 'eq', ''], [2]],
    [['name', 'eq', null], [3]],
    [
      ['name', 'neq', 'B'],
      [1, 2, 3],
    ],
    [
      ['name', 'doesnotcontain', 'b'],
      [1, 2, 3],
    ],
    [
      ['name', 'lt', 'C'],
      [2, 4],
    ],
    [
      ['name', 'isnotempty'],
      [1, 3, 4],
    ],
    [
      ['name', 'isnotnullorempty'],
      [1, 4],
    ],
    [['price', 'lt', '2'], [2]],
    [['price', 'gt', null], []],
    [['price', 'eq', ''], [1]],
    [
      ['price', 'in', [4, null]],
      [1, 4],
    ],
    [['price', 'in', []], []],
    [['BOSS.Name', 'startswith', 'a'], [4]],
  ])('%j gives %j', (condition, ids) => expect(idsOf(run(where(...condition)))).toEqual(ids));

  it('refuses words that a handler put into the request', async () => {
    expect(await refusalOf(() => run(where('id', 'like' as never, 1)))).toContain('unknown operator "like"');
    expect(await refusalOf(() => run({ skip: '0; --' as never }))).toContain('skip must be');
  });
});

describe('order and paging', () => {
  it('puts nulls first ascending and last descending, and text in dictionary order', () => {
    expect(idsOf(run({ sort: [by('name')] }))).toEqual([3, 2, 1, 4]);
    expect(idsOf(run({ sort: [by('price', 'desc')] }))).toEqual([4, 3, 2, 1]);
  });

  it('ends with the key, and keeps the given order where there is none', () => {
    expect(idsOf(toDataSourceResult(rows, request(), { key: ['boss.name', 'price'] }))).toEqual([1, 2, 4, 3]);
    expect(toDataSourceResult([{ n: 2 }, { n: 1 }], request()).Data).toEqual([{ n: 2 }, { n: 1 }]);
    expect(() => toDataSourceResult(rows, request(), { key: 'nope' })).toThrow('the rows have no "nope"');
  });

  it('gives each page of a long array as a full sort would', () => {
    const many = Array.from({ length: 1000 }, (_, id) => ({ id, score: (id * 7919) % 31 }));
    const sorted = many.toSorted((a, b) => b.score - a.score);
    for (const skip of [0, 30, 490, 995, 1000]) {
      const { Data, Total } = toDataSourceResult(
        many.toReversed(),
        request({ skip, take: 10, sort: [by('score', 'desc')] }),
      );
      expect({ Data, Total }).toEqual({ Data: sorted.slice(skip, skip + 10), Total: 1000 });
    }
  });

  it('refuses a page that would hold more than maxRows, and no other', async () => {
    expect(await refusalOf(() => run({ maxRows: 3 }))).toContain('pageSize must be from 1 to 3');
    expect(await refusalOf(() => toDataSourceResult(Array(10_001).fill({}), request()))).toContain('10000');
    expect(idsOf(run({ maxRows: 3, skip: 1, take: 100 }))).toEqual([2, 3, 4]);
  });
});

describe('aggregates', () => {
  const aggregates = aggregatesOf('price', 'sum', 'count', 'average', 'min', 'max');

  it('skips nulls but for count, and gives none where no row matches', () => {
    expect(valuesOf(run({ aggregates, take: 1 }))).toEqual([7, 4, 7 / 3, 1, 4]);
    expect(valuesOf(run({ aggregates, ...where('id', 'eq', 1) }))).toEqual([0, 1, null, null, null]);
    expect(run({ aggregates, ...where('id', 'eq', 9) }).AggregateResults).toEqual([]);
  });

  it('adds decimals without drift, and long integers exactly', () => {
    const sumOf = (values: unknown[], type: any) =>
      valuesOf(
        toDataSourceResult(
          values.map((n) => ({ n })),
          request({ fields: { n: type }, aggregates: aggregatesOf('n', 'sum') }),
        ),
      );
    expect(sumOf(Array(10).fill('0.10'), Number)).toEqual([1]);
    expect(sumOf([9007199254740993n, '2'], BigInt)).toEqual(['9007199254740995']);
  });
});

describe('formats', () => {
  const sum = aggregatesOf('price', 'sum');
  const init = {
    skip: 1,
    take: 1,
    aggregates: sum,
    group: [{ ...by('kind'), aggregates: sum }, by('boss.name')],
  };
  const items = [rows[3]];

  it('writes mvc', () => {
    const inner = {
      Key: null,
      Member: 'boss.name',
      HasSubgroups: false,
      SubgroupCount: 0,
      ItemCount: 1,
      Items: items,
      Aggregates: {},
    };
    expect(run(init)).toEqual({
      Data: [
        {
          Key: 'x',
          Member: 'kind',
          HasSubgroups: true,
          SubgroupCount: 1,
          ItemCount: 1,
          Items: [inner],
          Aggregates: { price: { Sum: 5 } },
        },
      ],
      Total: 4,
      AggregateResults: [{ Member: 'price', AggregateMethodName: 'Sum', Value: 7 }],
      Errors: null,
    });
    expect(run({ skip: 9 })).toEqual({ Data: [], Total: 4, AggregateResults: null, Errors: null });
  });

  it('writes mvc-camel', () => {
    const inner = {
      key: null,
      member: 'boss.name',
      hasSubgroups: false,
      subgroupCount: 0,
      itemCount: 1,
      items,
      aggregates: {},
    };
    const result = toDataSourceResult(rows, new DataSourceRequest({ ...init, format: 'mvc-camel' }));
    expect(result).toEqual({
      data: [
        {
          key: 'x',
          member: 'kind',
          hasSubgroups: true,
          subgroupCount: 1,
          itemCount: 1,
          items: [inner],
          aggregates: { price: { sum: 5 } },
        },
      ],
      total: 4,
      aggregateResults: [{ member: 'price', aggregateMethodName: 'Sum', value: 7 }],
      errors: null,
    });
    expectTypeOf(result.total).toBeNumber();
  });

  it('writes core', () => {
    const inner = { field: 'boss.name', value: null, hasSubgroups: false, items, aggregates: {} };
    expect(toDataSourceResult(rows, new DataSourceRequest({ ...init, format: 'core' }))).toEqual({
      data: [
        { field: 'kind', value: 'x', hasSubgroups: true, items: [inner], aggregates: { price: { sum: 5 } } },
      ],
      total: 4,
      aggregates: { price: { sum: 7 } },
      errors: null,
    });
  });

  it('pages groups under group paging, and rows once no level is left', () => {
    expect(run({ ...init, skip: 0, groupPaging: true })).toMatchObject({
      Data: [
        {
          Key: 'x',
          Items: null,
          ItemCount: 3,
          HasSubgroups: true,
          SubgroupCount: 2,
          Aggregates: { price: { Sum: 5 } },
        },
      ],
      Total: 2,
    });
    expect(idsOf(run({ groupPaging: true, take: 2, ...where('kind', 'eq', 'x', false) }))).toEqual([1, 2]);
  });
});

describe('fields', () => {
  class Person {
    @IsString() name = 'Ann';
    @Exclude() @IsString() password = 'x';
  }
  class Account {
    @BindNever() @IsInt() id = 1;
    @IsDateString() opened: Date = new Date(0);
    @ValidateNested() @Type(() => Person) owner = new Person();
    @Expose({ groups: ['admin'] }) salary: number = 5;
    undeclared = 1;
    @Expose() get label(): string {
      return `#${this.id}`;
    }
  }
  const accounts = [new Account()];
  const sorted = (field: string, init = {}) =>
    toDataSourceResult(accounts, request({ ...init, sort: [by(field)] }));

  it.each([
    'owner.password',
    'salary',
    'label',
    'owner',
    'constructor',
    '__proto__',
    'owner.name.length',
    'nope',
  ])('refuses %s where there is no list', async (field) =>
    expect(await refusalOf(() => sorted(field))).toContain(`unknown field "${field}"`),
  );

  it("takes a row class's declared properties, less what it excludes", async () => {
    for (const field of ['id', 'owner.name', 'label'])
      expect(sorted(field, { fields: Account }).Total).toBe(1);
    expect(
      toDataSourceResult(accounts, request({ fields: Account, ...where('opened', 'lt', new Date(1)) })).Total,
    ).toBe(1);
    for (const field of ['owner.password', 'salary', 'undeclared'])
      expect(await refusalOf(() => sorted(field, { fields: Account }))).toContain(field);
  });

  it('has nothing to refuse where there are no rows', () => {
    expect(toDataSourceResult([], request({ sort: [by('a.b')], ...where('c', 'contains', 'x') })).Total).toBe(
      0,
    );
  });

  it("reads days in the request's zone, and shows them as the rows do", () => {
    const days = [{ day: '2024-03-02' }, { day: '2024-03-03' }];
    const init = {
      timeZone: 'Asia/Tokyo',
      group: [by('day')],
      ...where('day', 'eq', new Date('2024-03-01T15:00Z')),
    };
    expect(keysOf(toDataSourceResult(days, request(init)))).toEqual(['2024-03-02']);
  });

  it('maps only the page, only with a list, and a spread request keeps its list', async () => {
    const mapped: number[] = [];
    const listed = request({ fields: { id: Int }, take: 2 });
    expect(toDataSourceResult(rows, listed, { map: ({ id }) => mapped.push(id) * 10 }).Data).toEqual([
      10, 20,
    ]);
    expect(mapped).toEqual([1, 2]);
    expect(() => toDataSourceResult(rows, request(), { map: String })).toThrow('map requires');
    expect(await refusalOf(() => toDataSourceResult(rows, { ...listed, sort: [by('name')] }))).toContain(
      '"name"',
    );
  });
});

describe('trees', () => {
  const staff = [
    { id: 1, parentId: null, name: 'Root', pay: 9 },
    { id: 2, parentId: 1, name: 'Lead', pay: 5 },
    { id: 3, parentId: 2, name: 'Dev', pay: 3 },
    { id: 4, parentId: 2, name: 'Dev', pay: 1 },
    { id: 5, parentId: 1, name: 'Other', pay: 2 },
  ];
  const init = {
    ...where('name', 'eq', 'dev'),
    take: 1,
    sort: [by('pay')],
    aggregates: aggregatesOf('pay', 'sum'),
  };

  it('keeps the ancestors of each match, sorted and unpaged, with aggregates by parent', async () => {
    const tree = toTreeDataSourceResult(staff, request(init));
    const sum = (Value: number) => [{ Member: 'pay', AggregateMethodName: 'Sum', Value }];
    expect([idsOf(tree), tree.Total]).toEqual([[4, 3, 2, 1], 4]);
    expect(tree.AggregateResults).toEqual({ '': sum(9), 1: sum(5), 2: sum(4) });
    expect(await refusalOf(() => toTreeDataSourceResult(staff, request({ ...init, maxRows: 3 })))).toContain(
      'at most 3',
    );
  });

  it('ends on a circle of parents', () => {
    const circle = [
      { code: 'a', up: 'b' },
      { code: 'b', up: 'a' },
    ];
    expect(
      toTreeDataSourceResult(circle, request(where('code', 'eq', 'a')), { key: 'code', parentKey: 'up' })
        .Data,
    ).toEqual(circle);
  });
});
