import { type DataSourceRequestInit, Int } from 'nestjs-mvc-kit';
import { toDataSourceResult, toTreeDataSourceResult } from 'nestjs-mvc-kit/typeorm';
import { describe, expect, it } from 'vitest';
import type { DatabaseName } from '../../support/grid-database.js';
import {
  aggregatesOf,
  by,
  idsOf,
  keysOf,
  refusalOf,
  request,
  valuesOf,
  where,
} from '../../support/grid-requests.js';
import { useShop, UUIDS } from './shop.js';

export function typeOrmSuite(name: DatabaseName) {
  const { database, products, Product, Review } = useShop(name);
  const run = (init: DataSourceRequestInit) => toDataSourceResult(products(), request(init));
  const ids = async (init: DataSourceRequestInit) => idsOf(await run(init));
  const builder = () => products().createQueryBuilder('p');

  describe('columns', () => {
    it('compares, orders and groups an enum by its values, not by their declared order', async () => {
      expect(await ids(where('status', 'eq', 'done'))).toEqual([3]);
      expect(await ids(where('status', 'contains', 'EL'))).toEqual([2, 5]);
      expect(await ids(where('status', 'neq', 'open'))).toEqual([2, 3, 5]);
      expect(keysOf(await run({ group: [by('status')] }))).toEqual(['Done', 'held', 'open']);
      expect(await ids(where('rank', 'gt', '1'))).toEqual([1, 2, 4, 5]);
      expect(await ids(where('rank', 'lt', 5))).toEqual([2, 3, 5]);
      expect(keysOf(await run({ group: [by('rank')] }))).toEqual([1, 2, 10]);
      expect(await refusalOf(() => run(where('status', 'eq', 'lost')))).toContain('one of open, held, Done');
    });

    it('takes a UUID in any case, and refuses anything else', async () => {
      expect(await ids(where('code', 'eq', UUIDS[1]!.toUpperCase()))).toEqual([2, 5]);
      expect(await ids(where('code', 'startswith', 'F0'))).toEqual([3]);
      expect(await ids(where('code', 'isnullorempty'))).toEqual([]);
      const result = await run({ group: [by('code')], aggregates: aggregatesOf('code', 'min', 'max') });
      expect([keysOf(result), valuesOf(result)]).toEqual([UUIDS, [UUIDS[0], UUIDS[2]]]);
      expect(await refusalOf(() => run(where('code', 'eq', 'nope')))).toContain('must be a UUID');
    });

    it('gives decimals as numbers, and keeps every digit of a bigint', async () => {
      expect(await ids(where('price', 'eq', '2.1'))).toEqual([2]);
      const prices = valuesOf(await run({ aggregates: aggregatesOf('price', 'sum', 'min', 'average') }));
      expect(prices).toEqual([15.5, 1.1, 3.1]);
      expect(await ids(where('serial', 'eq', '9007199254740993'))).toEqual([1]);
      expect(await ids(where('serial', 'gt', '9007199254740995'))).toEqual([4, 5]);
      expect(await ids(where('serial', 'lt', '9'.repeat(90)))).toHaveLength(5);
      const serials = await run({
        take: 2,
        group: [by('serial')],
        aggregates: aggregatesOf('serial', 'sum', 'max'),
      });
      expect(keysOf(serials)).toEqual(['9007199254740993', '9007199254740994']);
      expect(valuesOf(serials)).toEqual(['45035996273704975', '9007199254740997']);
    });

    it('compares an integer with a fraction or a huge number, and a short float as it is shown', async () => {
      expect(await ids(where('id', 'gt', 3.5))).toEqual([4, 5]);
      expect(await ids(where('id', 'lt', 1e300))).toHaveLength(5);
      expect(await ids(where('weight', 'eq', 0.1))).toEqual([1]);
    });

    it("reads a day in the request's time zone", async () => {
      const tokyo = (operator: any, time: string) =>
        ids({ ...where('day', operator, new Date(time)), timeZone: 'Asia/Tokyo' });
      expect(await tokyo('eq', '2024-03-01T15:00Z')).toEqual([2]);
      expect(await tokyo('eq', '2024-03-01T16:00Z')).toEqual([]);
      expect(await tokyo('gte', '2024-03-03T15:00Z')).toEqual([4, 5]);
      expect(await tokyo('gte', '2024-03-03T16:00Z')).toEqual([5]);
      expect(await tokyo('lt', '2024-03-01T16:00Z')).toEqual([1, 2]);
      expect(await tokyo('lt', '9999-12-31T23:00Z')).toHaveLength(5);
      expect(keysOf(await run({ take: 1, group: [by('day')] }))).toEqual(['2024-03-01']);
    });

    it('goes through transformers, embedded entities and virtual columns', async () => {
      const fees = await run({ ...where('fee', 'lte', 2.25), aggregates: aggregatesOf('fee', 'sum') });
      expect([idsOf(fees), valuesOf(fees)]).toEqual([[1, 2], [3.5]]);
      expect(await ids(where('SIZE.width', 'eq', 4))).toEqual([4]);
      expect(await ids({ ...where('double', 'gt', 6), sort: [by('double', 'desc')] })).toEqual([5, 4]);
    });

    it('computes listed fields, and puts them on the rows', async () => {
      const source = builder().addSelect('p.id * :factor + p.tenant', 'score').setParameter('factor', 10);
      const init = {
        fields: { score: Int, rest: Int },
        ...where('score', 'gt', 30),
        sort: [by('score', 'desc')],
      };
      const group = [{ ...by('rest'), aggregates: aggregatesOf('score', 'sum') }];
      const result = await toDataSourceResult(source, request({ ...init, group }), {
        columns: { rest: 'p.id % 2' },
      });
      expect(result.Data).toMatchObject([
        { Key: 0, Aggregates: { score: { Sum: 42 } }, Items: [{ id: 4, score: 42, rest: 0 }] },
        { Key: 1, Aggregates: { score: { Sum: 83 } }, Items: [{ score: 52 }, { score: 31 }] },
      ]);
    });

    it('filters by a folded column where there is one', async () => {
      const options = { foldedColumns: { name: 'p.nameFolded' } };
      const result = await toDataSourceResult(
        builder(),
        request(where('name', 'startswith', 'ÉGO')),
        options,
      );
      expect(idsOf(result)).toEqual([3]);
      expect(database.queries.at(-1)!.text).toMatch(/nameFolded. (LIKE|GLOB)/);
    });
  });

  describe('fields', () => {
    it.each([
      'secret',
      'cost',
      'size.hidden',
      'extra',
      'maker.name',
      'maker.id',
      'makerId',
      'reviews.stars',
      'constructor',
      'id; --',
    ])('refuses %s where there is no list', async (field) => {
      for (const init of [
        where(field, 'isnull'),
        { sort: [by(field)] },
        { group: [by(field)] },
        { aggregates: aggregatesOf(field, 'max') },
      ])
        expect(await refusalOf(() => run(init))).toContain(`unknown field "${field}"`);
    });

    it('allows what the builder selects, and nothing else', async () => {
      const source = builder().select(['p.name', 'm.name']).leftJoin('p.maker', 'm');
      const { Data } = await toDataSourceResult(source, request(where('maker.name', 'eq', 'abe')));
      expect(Data).toMatchObject(['Saws', 'Kite'].map((name) => ({ name, maker: { name: 'Abe' } })));
      expect(Data[0]).not.toHaveProperty('id');
      for (const field of ['tenant', 'maker.iban'])
        expect(await refusalOf(() => toDataSourceResult(source, request({ sort: [by(field)] })))).toContain(
          field,
        );
    });

    it('left-joins a listed path, and loads only what is listed of it', async () => {
      const fields = { 'maker.name': String, 'maker.owner.name': String };
      const { Data } = await run({ fields, sort: [by('maker.name')] });
      expect(Data.map((row: any) => row.id)).toEqual([3, 2, 5, 1, 4]);
      expect((Data[1] as any).maker).toEqual({ id: 2, name: 'Abe', owner: { id: 1, name: 'Zed' } });
      expect(await ids({ fields, ...where('maker.owner.name', 'eq', 'zed') })).toEqual([2, 5]);
      expect(await refusalOf(() => run({ fields, sort: [by('name')] }))).toContain('"name"');
    });

    it('takes an entity for a row class, less what it hides', async () => {
      expect(await ids({ fields: Product, ...where('price', 'gt', '10') })).toEqual([]);
      for (const field of ['secret', 'cost', 'extra', 'maker.iban'])
        expect(await refusalOf(() => run({ fields: Product, sort: [by(field)] }))).toContain(field);
    });

    it('blames the app for a listed field that is no column, and for map without a list', async () => {
      await expect(run({ fields: { nope: Int }, sort: [by('nope')] })).rejects.toThrow('"nope" is no column');
      await expect(toDataSourceResult(products(), request(), { map: ({ id }) => id })).rejects.toThrow(
        'map requires',
      );
    });
  });

  describe("the caller's builder", () => {
    it('keeps its conditions, an OR included, and is left as it was', async () => {
      const source = builder()
        .where('p.tenant = :a OR p.tenant = :b', { a: 2, b: 3 })
        .orWhere('1 = 0')
        .orderBy('p.name')
        .take(1);
      const before = source.getQueryAndParameters();
      const filters = [
        ...where('id', 'eq', 1).filter.filters,
        ...where('maker.name', 'eq', 'abe').filter.filters,
      ];
      const init = { fields: { id: Int, 'maker.name': String }, filter: { logic: 'or' as const, filters } };
      const result = await toDataSourceResult(
        source,
        request({ ...init, aggregates: aggregatesOf('id', 'sum') }),
      );
      expect([idsOf(result), result.Total, valuesOf(result)]).toEqual([[5], 1, [5]]);
      expect(idsOf(await toDataSourceResult(source, request()))).toEqual([4, 5]);
      expect(source.getQueryAndParameters()).toEqual(before);
    });

    it('counts each row once under a to-many join, with all its children in their order', async () => {
      const source = builder().leftJoinAndSelect('p.reviews', 'r').orderBy('r.stars', 'DESC');
      const aggregates = aggregatesOf('id', 'sum', 'count');
      const result = await toDataSourceResult(
        source,
        request({ take: 2, aggregates, group: [{ ...by('tenant'), aggregates }] }),
      );
      expect([result.Total, valuesOf(result)]).toEqual([5, [15, 5]]);
      expect(result.Data).toMatchObject([
        {
          ItemCount: 2,
          Aggregates: { id: { Sum: 6, Count: 3 } },
          Items: [
            { reviews: [{ stars: 5 }, { stars: 4 }, { stars: 3 }] },
            { reviews: [{ stars: 5 }, { stars: 1 }] },
          ],
        },
      ]);
      const filtered = await toDataSourceResult(source, request(where('reviews.stars', 'gte', 4)));
      expect([filtered.Total, filtered.Data.map((row: any) => row.reviews.length)]).toEqual([2, [3, 2]]);
      expect(
        await refusalOf(() => toDataSourceResult(source, request({ sort: [by('reviews.stars')] }))),
      ).toContain('has many');
    });

    it('pages by a composite key', async () => {
      const source = database.orm
        .getRepository(Review)
        .createQueryBuilder('r')
        .leftJoin('r.product', 'p')
        .leftJoin('p.reviews', 'other');
      const { Data, Total } = await toDataSourceResult(source, request({ skip: 2, take: 2 }));
      expect({ Data, Total }).toEqual({
        Data: [
          { productId: 1, stars: 5 },
          { productId: 2, stars: 1 },
        ],
        Total: 6,
      });
    });

    it('runs inside its transaction', async () => {
      const runner = database.orm.createQueryRunner();
      await runner.startTransaction();
      try {
        await runner.manager.softDelete(Product, 5);
        const result = await toDataSourceResult(runner.manager.getRepository(Product), request());
        expect([result.Total, idsOf(result)]).toEqual([4, [1, 2, 3, 4]]);
      } finally {
        await runner.rollbackTransaction();
        await runner.release();
      }
    });
  });

  it('sends two queries and one for each level, with every value as a parameter', async () => {
    const aggregates = aggregatesOf('price', 'sum');
    for (const take of [1, 5]) {
      database.queries.length = 0;
      const filters = [
        ...where('name', 'neq', 'needle').filter.filters,
        ...where('id', 'lt', 424242).filter.filters,
      ];
      await run({
        take,
        aggregates,
        filter: { logic: 'and', filters },
        group: [by('tenant'), by('name')].map((level) => ({ ...level, aggregates })),
      });
      expect(database.queries).toHaveLength(4);
      for (const { text, values } of database.queries) {
        expect(text).not.toMatch(/needle|424242/);
        expect(values).toEqual(['needle', 424242]);
      }
    }
  });

  it('refuses a page beyond maxRows before it loads a row', async () => {
    database.queries.length = 0;
    expect(await refusalOf(() => run({ maxRows: 4 }))).toContain('pageSize must be from 1 to 4');
    expect(database.queries).toHaveLength(1);
    expect(await ids({ maxRows: 4, skip: 1, take: 1000 })).toEqual([2, 3, 4, 5]);
    expect(
      await ids({
        skip: Number.MAX_SAFE_INTEGER,
        take: 5,
        group: [{ ...by('id'), aggregates: aggregatesOf('id', 'sum') }],
      }),
    ).toEqual([]);
  });

  it("keeps a match's ancestors in a tree, but none that the builder rules out", async () => {
    const init = {
      ...where('name', 'in', ['égoïne', 'kite']),
      take: 1,
      sort: [by('id', 'desc')],
      aggregates: aggregatesOf('id', 'sum'),
    };
    const tree = await toTreeDataSourceResult(builder().leftJoinAndSelect('p.reviews', 'r'), request(init));
    expect([idsOf(tree), tree.Total]).toEqual([[5, 3, 2, 1], 4]);
    expect(tree.AggregateResults).toMatchObject({ '': [{ Value: 1 }], 1: [{ Value: 7 }], 2: [{ Value: 3 }] });
    expect(idsOf(await toTreeDataSourceResult(builder().where('p.tenant = 2'), request(init)))).toEqual([5]);
    expect(idsOf(await toTreeDataSourceResult(products(), request(init), { parentKey: 'id' }))).toEqual([
      5, 3,
    ]);
    expect(
      await refusalOf(() => toTreeDataSourceResult(products(), request({ ...init, maxRows: 3 }))),
    ).toContain('at most 3 rows');
  });
}
