import { count, desc, eq, isNull, or, sql } from 'drizzle-orm';
import { mysqlEnum } from 'drizzle-orm/mysql-core';
import { pgEnum } from 'drizzle-orm/pg-core';
import { integer } from 'drizzle-orm/sqlite-core';
import { CamelCasePlugin, sql as kyselySql } from 'kysely';
import { type DataSourceRequestInit, Int } from 'nestjs-mvc-kit';
import * as onDrizzle from 'nestjs-mvc-kit/drizzle';
import * as onKysely from 'nestjs-mvc-kit/kysely';
import { describe, expect, it } from 'vitest';
import type { DatabaseName } from '../../support/grid-database.js';
import { drizzleColumns, useLibraries } from '../../support/grid-libraries.js';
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
import { STATUSES, useShop } from './shop.js';

/** What is particular to Drizzle's and Kysely's queries. The agreement suite covers what requests mean. */
export function builderSuite(name: DatabaseName) {
  const { database } = useShop(name);
  const libraries = useLibraries(name, database);
  const fields = { id: Int, tenant: Int, name: String, score: Int, 'maker.name': String, 'r.stars': Int };

  describe('Drizzle', () => {
    const { table, int, text, ofType, alias } = drizzleColumns(name) as any;
    const status = {
      postgres: pgEnum('status', STATUSES as any),
      mariadb: () => mysqlEnum(STATUSES as any),
      sqlite: text,
    };
    const product = table(database.table('product'), {
      id: int().primaryKey(),
      tenant: int().notNull(),
      name: text().notNull(),
      status: status[name](),
      fee: ofType('integer', {
        toDriver: (euros: number) => euros * 100,
        fromDriver: (cents: number) => cents / 100,
      }),
      parentId: int(),
      makerId: int(),
      deletedAt: text(),
    });
    const maker = alias(
      table(database.table('maker'), { id: int().primaryKey(), name: text().notNull() }),
      'maker',
    );
    const review = alias(table(database.table('review'), { productId: int(), stars: int() }), 'r');
    const from = (selection?: object) =>
      libraries.drizzle.select(selection).from(product).where(isNull(product.deletedAt));
    const run = (query: any, init: DataSourceRequestInit = {}, options = {}) =>
      onDrizzle.toDataSourceResult<any>(query, request(init), { db: libraries.drizzle, ...options });

    it('gives the very rows that the query would, and leaves the query as it was', async () => {
      const joined = (selection?: object) => from(selection).leftJoin(maker, eq(maker.id, product.makerId));
      const nested = {
        id: product.id,
        by: { name: maker.name },
        twice: sql`${product.id} * 2`.mapWith(String),
      };
      for (const query of [from(), joined(), joined(nested)].map((one) => one.orderBy(product.id))) {
        const before = query.toSQL();
        expect((await run(query)).Data).toEqual(await query);
        expect(query.toSQL()).toEqual(before);
      }
    });

    it('allows what it selects, or else what is listed', async () => {
      const query = from({ id: product.id, maker: { name: maker.name } }).leftJoin(
        maker,
        eq(maker.id, product.makerId),
      );
      expect(idsOf(await run(query, where('Maker.Name', 'eq', 'abe')))).toEqual([2, 5]);
      expect(await refusalOf(() => run(query, { sort: [by('tenant')] }))).toContain('unknown field "tenant"');
      expect((await run(query, { fields, sort: [by('tenant', 'desc')], take: 1 })).Data).toEqual([
        { id: 4, maker: { name: 'Zed' } },
      ]);
      await expect(run(query, { fields, sort: [by('score')] })).rejects.toThrow('"score" is no column');
    });

    it('means by an enum, a custom type and mapWith what the rows show', async () => {
      expect(keysOf(await run(from(), { group: [by('status')] }))).toEqual(['Done', 'held', 'open']);
      const fees = await run(from(), {
        ...where('fee', 'lte', 2.25),
        aggregates: aggregatesOf('fee', 'sum'),
      });
      expect([idsOf(fees), valuesOf(fees)]).toEqual([[1, 2], [3.5]]);
      const scaled = from({ id: product.id, score: sql`${product.id}`.mapWith((id) => id * 10) });
      expect(await refusalOf(() => run(scaled, { fields, ...where('score', 'gt', 20) }))).toContain(
        'its transformer',
      );
    });

    it.runIf(name === 'sqlite')('compares a date that SQLite keeps as seconds', async () => {
      const timed = table(database.table('product'), {
        id: int(),
        at: integer('fee', { mode: 'timestamp' }),
      });
      const init = { ...where('at', 'lt', new Date(225_500)), aggregates: aggregatesOf('at', 'max') };
      const result = await run(libraries.drizzle.select().from(timed), init);
      expect([idsOf(result), valuesOf(result)]).toEqual([[1, 2], [new Date(225_000)]]);
    });

    it('keeps an OR, a limit, a union and a grouping, and computes columns', async () => {
      const ids = () => libraries.drizzle.select({ id: product.id }).from(product);
      const either = ids().where(or(eq(product.id, 1), eq(product.id, 4)));
      expect(idsOf(await run(either, where('id', 'gt', 1)))).toEqual([4]);
      expect(idsOf(await run(ids().orderBy(desc(product.id)).limit(2)))).toEqual([5, 6]);
      expect(idsOf(await run(ids().where(eq(product.id, 3)).union(either)))).toEqual([1, 3, 4]);
      await expect(run(ids().union(either).orderBy(product.id).limit(1))).rejects.toThrow('as a subquery');
      const grouped = from({ tenant: product.tenant, score: count() }).groupBy(product.tenant);
      expect((await run(grouped, { fields, ...where('score', 'lt', 3) }, { key: 'tenant' })).Data).toEqual([
        { tenant: 2, score: 2 },
      ]);
      const columns = { score: sql`${product.id} * ${10}` };
      expect(idsOf(await run(ids(), { fields, ...where('score', 'gt', 40) }, { columns }))).toEqual([5, 6]);
    });

    it("keeps each parent once under a filter on a child's column", async () => {
      const query = from({ id: product.id }).innerJoin(review, eq(review.productId, product.id));
      const result = await run(query, {
        fields,
        ...where('r.stars', 'gt', 2),
        aggregates: aggregatesOf('id', 'sum'),
      });
      expect([idsOf(result), result.Total, valuesOf(result)]).toEqual([[1, 2], 2, [3]]);
      expect(await refusalOf(() => run(query, { fields, sort: [by('r.stars')] }))).toContain('has many');
    });

    it("keeps a match's ancestors in a tree", async () => {
      const tree = await onDrizzle.toTreeDataSourceResult(from(), request(where('id', 'eq', 3)), {
        db: libraries.drizzle,
      });
      expect(idsOf(tree)).toEqual([1, 2, 3]);
    });

    it.skipIf(name === 'sqlite')('runs inside a transaction', async () => {
      const seen = libraries.drizzle.transaction(async (db: any) => {
        await db.update(product).set({ tenant: 9 }).where(eq(product.id, 5));
        throw idsOf(await run(from(), where('tenant', 'eq', 9), { db }));
      });
      await expect(seen).rejects.toEqual([5]);
    });

    it('says what it needs', async () => {
      await expect(run(await from())).rejects.toThrow('has not been awaited');
      await expect(run(from(), {}, { db: undefined })).rejects.toThrow('{ db }');
    });
  });

  describe('Kysely', () => {
    const from = (): any =>
      libraries.kysely.selectFrom(`${database.table('product')} as p`).where('p.deletedAt', 'is', null);
    const run = (query: any, init: DataSourceRequestInit = {}, options = {}) =>
      onKysely.toDataSourceResult(query, request({ fields, ...init }), { db: libraries.kysely, ...options });

    it("finds a field by its name, a join's alias or columns, and gives only what the query selects", async () => {
      const query = from()
        .leftJoin(`${database.table('maker')} as maker`, 'maker.id', 'p.makerId')
        .select('p.name');
      expect(
        (await run(query, { ...where('maker.name', 'eq', 'ABE'), sort: [by('tenant', 'desc')] })).Data,
      ).toEqual([{ name: 'Kite' }, { name: 'Saws' }]);
      const columns = { score: kyselySql`p.id * ${10}` };
      expect((await run(query, where('score', 'gt', 40), { columns })).Data).toEqual([{ name: 'Kite' }]);
    });

    it('keeps an OR, a limit, a union and a grouping', async () => {
      const ids = from().select('id');
      const either = ids.where((eb: any) => eb.or([eb('id', '=', 1), eb('id', '=', 4)]));
      expect(idsOf(await run(either, where('id', 'gt', 1)))).toEqual([4]);
      expect(idsOf(await run(ids.orderBy('id', 'desc').limit(2)))).toEqual([4, 5]);
      expect(idsOf(await run(ids.where('id', '=', 3).union(either)))).toEqual([1, 3, 4]);
      const grouped = from()
        .select(['tenant', (eb: any) => eb.fn.countAll().as('score')])
        .groupBy('tenant');
      expect((await run(grouped, where('score', 'lt', 3), { key: 'tenant' })).Data).toMatchObject([
        { tenant: 2 },
      ]);
    });

    it("keeps each parent once under a filter on a child's column", async () => {
      const query = from()
        .innerJoin(`${database.table('review')} as r`, 'r.productId', 'p.id')
        .selectAll('p');
      const result = await run(query, {
        ...where('r.stars', 'gt', 2),
        aggregates: aggregatesOf('id', 'sum'),
      });
      expect([idsOf(result), result.Total, valuesOf(result)]).toEqual([[1, 2], 2, [3]]);
      expect(await refusalOf(() => run(query, { group: [by('r.stars')] }))).toContain('has many');
    });

    it.skipIf(name === 'sqlite')('names the fix for a star over a join', async () => {
      const query = from().leftJoin(`${database.table('maker')} as maker`, 'maker.id', 'p.makerId');
      await expect(run(query.selectAll())).rejects.toThrow("have the same name. Select one table's");
    });

    it('goes through the plugins of db', async () => {
      const db = libraries.kysely.withPlugin(new CamelCasePlugin());
      const query = db.selectFrom(database.table('product')).select('id as productNumber');
      const init = {
        fields: { productNumber: Int },
        ...where('productNumber', 'lt', 3),
        group: [by('productNumber', 'desc')],
      };
      expect((await run(query, init, { db })).Data).toMatchObject(
        [2, 1].map((Key) => ({ Key, Items: [{ productNumber: Key }] })),
      );
    });

    it('runs inside a transaction, and keeps the ancestors in a tree', async () => {
      const seen = libraries.kysely.transaction().execute(async (db) => {
        await db.updateTable(database.table('product')).set({ tenant: 9 }).where('id', '=', 5).execute();
        throw idsOf(
          await onKysely.toTreeDataSourceResult(from(), request({ fields, ...where('tenant', 'eq', 9) }), {
            db,
          }),
        );
      });
      await expect(seen).rejects.toEqual([1, 5]);
    });

    it('says what it needs', async () => {
      await expect(run([])).rejects.toThrow('has not been executed');
      await expect(onKysely.toDataSourceResult(from(), request(), { db: libraries.kysely })).rejects.toThrow(
        'requires a list',
      );
    });
  });
}
