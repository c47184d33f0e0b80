import { timestamp } from 'drizzle-orm/pg-core';
import {
  DateOnly,
  type DataSourceRequestInit,
  Decimal,
  Int,
  TimeOnly,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import * as onDrizzle from 'nestjs-mvc-kit/drizzle';
import * as onKnex from 'nestjs-mvc-kit/knex';
import * as onKysely from 'nestjs-mvc-kit/kysely';
import * as onTypeOrm from 'nestjs-mvc-kit/typeorm';
import { EntitySchema } from 'typeorm';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { type DatabaseName, useDatabase } from '../../support/grid-database.js';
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

type Run = (request: any) => any;

const OWN_COLUMNS = {
  sqlite: {},
  postgres: { fee: { type: 'money' }, host: { type: 'inet' }, code: { type: 'char', length: 5 } },
  mariadb: { lit: { type: 'bit' }, tilt: { type: 'float' } },
};

/** SQL types that compare in a way of their own. */
export function columnTypeSuite(name: DatabaseName) {
  // SQLite holds decimals as doubles.
  const big = name === 'sqlite' ? '1234567' : '12345678901234567';
  const rows = [
    { id: 1, amount: `${big}.25`, day: '2030-05-01', opens: '08:30:00', seen: '2030-05-01 10:00:00.250100' },
    { id: 2, amount: `${big}.75`, day: '2030-05-02', opens: '14:00', seen: '2030-05-01 10:00:00.250900' },
    { id: 3, amount: '0.25', day: '2030-05-03', opens: '23:59:59', seen: '2030-05-01 10:00:00.251000' },
  ];
  const withToll = rows.map((row, index) => ({ ...row, toll: ['20.50', '100.00', '3.25'][index] }));
  const own = (id: number) =>
    ({
      sqlite: {},
      postgres: { fee: [9.5, 1200, 80][id - 1], host: `198.51.100.${id}`, code: id < 3 ? 'ab' : 'abcde' },
      mariadb: { lit: id > 1, tilt: id / 10 },
    })[name];
  const columns: any = {
    id: { type: Number, primary: true },
    amount: { type: 'decimal', precision: 22, scale: 2 },
    toll: { type: 'text' },
    day: { type: 'date' },
    opens: { type: 'time' },
    seen: { type: name === 'postgres' ? 'timestamp' : 'datetime', precision: 6 },
    ...OWN_COLUMNS[name],
  };
  const database = useDatabase(name, [new EntitySchema({ name: 'visit', columns })], ({ knex, table }) =>
    knex(table('visit')).insert(withToll.map((row) => ({ ...row, ...own(row.id) }))),
  );
  const libraries = useLibraries(name, database);
  const { table, int, instant, ofType } = drizzleColumns(name);
  const { id: _id, seen: _seen, ...plain } = columns;
  const visit = table(database.table('visit'), {
    id: int().primaryKey(),
    seen: name === 'postgres' ? timestamp() : instant(),
    ...Object.fromEntries(Object.entries<any>(plain).map(([key, { type }]) => [key, ofType(type)])),
  });
  const engines: Record<string, Run> = {
    array: (one) => toDataSourceResult(withToll, one),
    TypeORM: (one) => onTypeOrm.toDataSourceResult(database.orm.getRepository('visit'), one),
    Knex: (one) => onKnex.toDataSourceResult(database.knex(database.table('visit')), one),
    Kysely: (one) =>
      onKysely.toDataSourceResult(libraries.kysely.selectFrom(database.table('visit')), one, {
        db: libraries.kysely,
      }),
    Drizzle: (one) =>
      onDrizzle.toDataSourceResult(libraries.drizzle.select().from(visit), one, { db: libraries.drizzle }),
  };
  afterEach(() => void vi.unstubAllEnvs());

  describe.each(Object.keys(engines))('%s', (engine) => {
    const fields = { id: Int, amount: Decimal, day: DateOnly, opens: TimeOnly, seen: Date };
    const all = {
      ...fields,
      fee: Number,
      host: String,
      code: String,
      lit: Boolean,
      tilt: Number,
      toll: Decimal,
    };
    const run = async (init: DataSourceRequestInit) => engines[engine]!(request({ fields: all, ...init }));
    const ids = async (init: DataSourceRequestInit) => idsOf(await run(init));
    const on = (...names: DatabaseName[]) => it.runIf(engine !== 'array' && names.includes(name));

    it('keeps every digit of a Decimal', async () => {
      expect(await ids(where('amount', 'gt', `${big}.25`))).toEqual([2]);
      expect(await ids({ sort: [by('amount', 'desc')] })).toEqual([2, 1, 3]);
      const result = await run({
        ...where('id', 'neq', 2),
        group: [by('amount')],
        aggregates: aggregatesOf('amount', 'max', 'average'),
      });
      const half = `${BigInt(big) / 2n}.75`;
      expect([keysOf(result), valuesOf(result)]).toEqual([
        ['0.25', `${big}.25`],
        [`${big}.25`, half],
      ]);
      expect(valuesOf(await run({ aggregates: aggregatesOf('amount', 'sum') }))).toEqual([
        `${BigInt(big) * 2n + 1n}.25`,
      ]);
    });

    // Knex and Kysely cannot tell that a column is text, and only in SQLite is that usual for a decimal.
    it.runIf(name === 'sqlite' || !engine.startsWith('K'))(
      'compares a Decimal that is kept as text',
      async () => {
        expect(await ids({ sort: [by('toll')] })).toEqual([3, 1, 2]);
        expect(await ids(where('toll', 'lte', '20.5'))).toEqual([1, 3]);
      },
    );

    it.each(['America/Los_Angeles', 'Pacific/Auckland'])(
      'shifts no DateOnly on a server in %s',
      async (zone) => {
        vi.stubEnv('TZ', zone);
        expect(await ids({ ...where('day', 'eq', '2030-05-02'), timeZone: zone })).toEqual([2]);
        expect(
          await ids({ ...where('day', 'gte', new Date('2030-05-02T15:00Z')), timeZone: 'Asia/Tokyo' }),
        ).toEqual([3]);
        const result = await run({ take: 1, group: [by('day')], aggregates: aggregatesOf('day', 'max') });
        expect([keysOf(result), valuesOf(result)]).toEqual([['2030-05-01'], ['2030-05-03']]);
        if (name !== 'sqlite')
          expect(await ids({ fields: { day: Date }, ...where('day', 'eq', '2030-05-02') })).toEqual([2]);
      },
    );

    it('compares a TimeOnly', async () => {
      expect(await ids(where('opens', 'gte', '14:00'))).toEqual([2, 3]);
      expect(keysOf(await run({ take: 1, group: [by('opens')] }))).toEqual(['08:30:00']);
      expect(await refusalOf(() => run(where('opens', 'eq', '25:00')))).toContain('a time that exists');
    });

    on('postgres', 'mariadb')('takes a time to the millisecond, as its row shows it', async () => {
      const shown = (await run({ take: 1 })).Data[0].seen;
      const passing = (operator: any) => ids(where('seen', operator, shown));
      expect(await Promise.all(['eq', 'lte', 'gt', 'neq', 'lt'].map(passing))).toEqual([
        [1, 2],
        [1, 2],
        [3],
        [3],
        [],
      ]);
      const { Data } = await run({ group: [{ ...by('seen'), aggregates: aggregatesOf('id', 'sum') }] });
      expect(Data).toMatchObject([
        { Key: shown, ItemCount: 2, Aggregates: { id: { Sum: 3 } } },
        { ItemCount: 1 },
      ]);
    });

    on('postgres')('compares and adds up money, and finds an inet and a padded char', async () => {
      const result = await run({ ...where('fee', 'gt', 10), aggregates: aggregatesOf('fee', 'sum') });
      expect([idsOf(result), valuesOf(result)]).toEqual([[2, 3], [1280]]);
      // An entity says `string` for money, since that is what the driver gives.
      if (engine === 'TypeORM')
        expect(await ids({ fields: { fee: String }, ...where('fee', 'gt', 100) })).toEqual([2]);
      expect(await ids(where('host', 'eq', '198.51.100.2'))).toEqual([2]);
      expect(await ids(where('host', 'endswith', '.3'))).toEqual([3]);
      expect(await ids(where('host', 'contains', '32'))).toEqual([]);
      expect(valuesOf(await run({ aggregates: aggregatesOf('host', 'min') }))).toEqual(['198.51.100.1']);
      const [key] = keysOf(await run({ group: [by('code')], groupPaging: true }));
      for (const value of [key, 'ab']) expect(await ids(where('code', 'eq', value))).toEqual([1, 2]);
    });

    on('mariadb')('compares and adds up a float as its row shows it', async () => {
      expect(await ids(where('tilt', 'lte', 0.2))).toEqual([1, 2]);
      expect(valuesOf(await run({ aggregates: aggregatesOf('tilt', 'sum') }))).toEqual([0.6]);
    });

    on('mariadb')('aggregates a bit as a boolean', async () => {
      expect(valuesOf(await run({ aggregates: aggregatesOf('lit', 'min', 'max') }))).toEqual([false, true]);
      expect(await ids(where('lit', 'eq', false))).toEqual([1]);
    });
  });
}
