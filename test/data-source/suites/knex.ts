import {
  type DataSourceRequestInit,
  enumOf,
  Int,
  Sql,
  type SqlEngine,
  toSqlDataSourceResult,
  Uuid,
} from 'nestjs-mvc-kit';
import { toDataSourceResult, toTreeDataSourceResult } from 'nestjs-mvc-kit/knex';
import { expect, it } from 'vitest';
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
import { STATUSES, useShop, UUIDS } from './shop.js';

const fields = {
  id: Int,
  tenant: Int,
  name: String,
  status: enumOf(STATUSES),
  code: Uuid,
  price: Number,
  serial: BigInt,
  score: Int,
  'maker.name': String,
};

export function knexSuite(name: DatabaseName) {
  const { database } = useShop(name);
  const products = () => database.knex({ p: database.table('product') }).whereNull('p.deletedAt');
  const withMaker = (alias: string) =>
    products().leftJoin(`${database.table('maker')} as ${alias}`, `${alias}.id`, 'p.makerId');
  const listed = (init: DataSourceRequestInit = {}) => request({ fields, ...init });
  const run = (init: DataSourceRequestInit) => toDataSourceResult(products(), listed(init));

  it('requires a list, and allows nothing else', async () => {
    await expect(toDataSourceResult(products(), request())).rejects.toThrow('requires a list');
    expect(await refusalOf(() => run({ sort: [by('secret')] }))).toContain('unknown field "secret"');
  });

  it('handles enum, UUID, decimal and bigint columns', async () => {
    expect(idsOf(await run(where('status', 'eq', 'done')))).toEqual([3]);
    expect(keysOf(await run({ group: [by('status')] }))).toEqual(['Done', 'held', 'open']);
    expect(idsOf(await run(where('code', 'in', [UUIDS[1]!.toUpperCase()])))).toEqual([2, 5]);
    expect(keysOf(await run({ group: [by('code')] }))).toEqual(UUIDS);
    expect(idsOf(await run(where('price', 'eq', 2.1)))).toEqual([2]);
    expect(idsOf(await run(where('serial', 'eq', '9007199254740993')))).toEqual([1]);
    const aggregates = [...aggregatesOf('price', 'sum'), ...aggregatesOf('serial', 'min', 'sum')];
    expect(valuesOf(await run({ aggregates }))).toEqual([15.5, '9007199254740993', '45035996273704975']);
  });

  it("finds a path by a join's alias, by a selected name or in columns", async () => {
    const byMaker = listed({ ...where('maker.name', 'eq', 'ABE'), take: 1 });
    const first = async (...args: Parameters<typeof toDataSourceResult>) =>
      (await toDataSourceResult(...args)).Data;
    expect(await first(withMaker('maker').select('p.name'), byMaker)).toEqual([{ name: 'Saws' }]);
    expect(await first(withMaker('maker'), byMaker)).toMatchObject([{ id: 2, name: 'Saws' }]);
    expect(await first(withMaker('m').select('p.id', { 'maker.name': 'm.name' }), byMaker)).toEqual([
      { id: 2, 'maker.name': 'Abe' },
    ]);
    expect(
      await first(withMaker('m').select('p.id'), byMaker, { columns: { 'maker.name': 'm.name' } }),
    ).toEqual([{ id: 2 }]);
  });

  it('computes fields in the select list or in columns', async () => {
    const init = listed({
      ...where('score', 'gt', 30),
      sort: [by('score', 'desc')],
      aggregates: aggregatesOf('score', 'sum'),
    });
    const score = () => database.knex.raw('p.id * ? + p.tenant', [10]);
    const selected = await toDataSourceResult(products().select('id', { score: score() }), init);
    const named = await toDataSourceResult(products().select('id'), init, { columns: { score: score() } });
    for (const result of [selected, named])
      expect([idsOf(result), valuesOf(result)]).toEqual([[5, 4, 3], [125]]);
  });

  it("keeps the query's conditions, an OR included, and leaves it as it was", async () => {
    const source = products().whereRaw('tenant = ? or id = ?', [2, 3]).orWhere('id', 0).orderBy('name');
    const before = source.toString();
    const filters = [1, 5].flatMap((id) => where('id', 'eq', id).filter.filters);
    const result = await toDataSourceResult(source, listed({ filter: { logic: 'or', filters } }));
    expect([idsOf(result), result.Total]).toEqual([[5], 1]);
    expect(source.toString()).toBe(before);
  });

  it('pages over what a limit, a union or a grouping gives', async () => {
    const lastTwo = () => products().select('id').orderBy('id', 'desc').limit(2);
    expect(idsOf(await toDataSourceResult(lastTwo(), listed()))).toEqual([4, 5]);
    const union = products().select('id').where('id', 1).union(products().select('id').where('id', 4));
    expect(idsOf(await toDataSourceResult(union, listed(where('id', 'gt', 1))))).toEqual([4]);
    const grouped = products().select('tenant').count({ score: '*' }).groupBy('tenant');
    const { Data } = await toDataSourceResult(grouped, listed(where('score', 'lt', 3)), {
      key: 'tenant',
      map: (row: any) => row.tenant,
    });
    expect(Data).toEqual([2]);
  });

  it('counts a row once however often a join repeats it', async () => {
    const reviewed = () => products().join({ r: database.table('review') }, 'r.productId', 'p.id');
    const init = listed({ take: 2, aggregates: aggregatesOf('id', 'sum') });
    const result = await toDataSourceResult(reviewed().select('p.*'), init);
    expect([idsOf(result), result.Total, valuesOf(result)]).toEqual([[1, 2], 3, [7]]);
    expect((await toDataSourceResult(reviewed().select('p.id', 'r.stars'), init)).Total).toBe(6);
    expect((await toDataSourceResult(reviewed(), init, { distinct: false })).Total).toBe(6);
  });

  it("keeps each parent once under a filter on a child's column, and will not sort by one", async () => {
    const reviewed = products().join({ r: database.table('review') }, 'r.productId', 'p.id');
    const read = (source: typeof reviewed, init: DataSourceRequestInit) =>
      toDataSourceResult(
        source,
        request({ fields: { id: Int, 'r.stars': Int, 'maker.name': String }, ...init }),
      );
    const init = { ...where('r.stars', 'gt', 2), aggregates: aggregatesOf('id', 'sum') };
    const result = await read(reviewed, init);
    expect([idsOf(result), result.Total, valuesOf(result)]).toEqual([[1, 2], 2, [3]]);
    expect((await read(reviewed.clone().select('p.tenant'), init)).Data).toEqual([
      { tenant: 1 },
      { tenant: 1 },
    ]);
    for (const use of [{ sort: [by('r.stars')] }, { aggregates: aggregatesOf('r.stars', 'sum') }])
      expect(await refusalOf(() => read(reviewed, use))).toContain('"r.stars", of which a row has many');
    const withBoth = withMaker('maker').join({ r: database.table('review') }, 'r.productId', 'p.id');
    expect(idsOf(await read(withBoth, { ...init, sort: [by('maker.name')] }))).toEqual([2, 1]);
  });

  it('runs inside its transaction', async () => {
    const transaction = await database.knex.transaction();
    try {
      await transaction(database.table('product')).where('id', 5).update({ tenant: 9 });
      const result = await toDataSourceResult(
        products().transacting(transaction),
        listed(where('tenant', 'eq', 9)),
      );
      expect([idsOf(result), result.Total]).toEqual([[5], 1]);
    } finally {
      await transaction.rollback();
    }
  });

  it('sends two queries and one for each level, with every value as a parameter', async () => {
    database.queries.length = 0;
    const group = [by('tenant'), by('name')].map((level) => ({
      ...level,
      aggregates: aggregatesOf('id', 'sum'),
    }));
    await run({ ...where('name', 'neq', 'needle'), group });
    expect(database.queries.map(({ values }) => values)).toEqual(Array(4).fill(['needle']));
  });

  it("keeps a match's ancestors in a tree", async () => {
    const tree = await toTreeDataSourceResult(
      products().select('name'),
      listed({ ...where('name', 'eq', 'égoïne'), aggregates: aggregatesOf('id', 'count') }),
    );
    expect(tree.Data).toEqual([{ name: 'Tools' }, { name: 'Saws' }, { name: 'Égoïne' }]);
    expect(Object.keys(tree.AggregateResults!).sort()).toEqual(['', '1', '2']);
  });

  it("runs through an engine of the app's own", async () => {
    const engine: SqlEngine = {
      dialect: name === 'mariadb' ? 'mysql' : name,
      column: (field) => ({ sql: field }),
      select: (columns, condition) =>
        Sql.join(
          [
            `SELECT ${columns} FROM ${database.table('product')} WHERE tenant =`,
            Sql.value(1),
            'AND',
            condition,
          ],
          ' ',
        ),
      run(statement) {
        const { text, values } = statement.render((index) => (name === 'postgres' ? `$${index + 1}` : '?'));
        return database.orm.query(text, values);
      },
    };
    const result = await toSqlDataSourceResult(
      engine,
      listed({ ...where('name', 'endswith', 'S'), group: [by('status')] }),
    );
    expect(result).toMatchObject({
      Total: 2,
      Data: [
        { Key: 'held', Items: [{ id: 2 }] },
        { Key: 'open', Items: [{ id: 1 }] },
      ],
    });
    expect(Object.keys((result.Data[0] as any).Items[0]).join()).not.toContain('mvckit');
  });
}
