import { randomBytes } from 'node:crypto';
import knex from 'knex';
import { Int } from 'nestjs-mvc-kit';
import { toDataSourceResult } from 'nestjs-mvc-kit/knex';
import { describe, expect, it } from 'vitest';
import { builderSuite } from '../data-source/suites/builders.js';
import { columnTypeSuite } from '../data-source/suites/column-types.js';
import { knexSuite } from '../data-source/suites/knex.js';
import { mappingSuite } from '../data-source/suites/mappings.js';
import { typeOrmSuite } from '../data-source/suites/typeorm.js';
import { isMissing, SERVERS } from '../support/grid-database.js';
import { by, idsOf, request, where } from '../support/grid-requests.js';

for (const name of SERVERS) {
  describe.skipIf(isMissing(name))(`TypeORM on ${name}`, () => typeOrmSuite(name));
  describe.skipIf(isMissing(name))(`mappings on ${name}`, () => mappingSuite(name));
  describe.skipIf(isMissing(name))(`column types on ${name}`, () => columnTypeSuite(name));
  describe.skipIf(isMissing(name))(`query builders on ${name}`, () => builderSuite(name));
  describe.skipIf(isMissing(name))(`Knex on ${name}`, () => knexSuite(name));
}

/** Runs on one connection, which a temporary table needs. */
async function withConnection(
  client: string,
  url: string | undefined,
  test: (db: knex.Knex) => Promise<void>,
) {
  const db = knex({ client, connection: url, pool: { min: 1, max: 1 } });
  await test(db).finally(() => db.destroy());
}

/** The plan of the last query that `run` sends. */
async function planOf(db: knex.Knex, run: () => Promise<unknown>): Promise<string> {
  let last: any;
  db.on('query', (query) => (last = query));
  await run();
  return JSON.stringify(
    await db
      .raw(`EXPLAIN ${last.sql.replace(/\$\d+/g, '?')}`, last.bindings)
      .then((plan) => plan.rows ?? plan[0]),
  );
}

const fields = { id: Int, name: String };

describe.skipIf(isMissing('postgres'))('PostgreSQL', () => {
  it('uses the indexes that the docs advise', () =>
    withConnection('pg', process.env.POSTGRES_URL, async (db) => {
      await db.raw(`CREATE TEMP TABLE people AS SELECT id, CAST('É' || id AS varchar) AS name FROM generate_series(1, 5000) id;
        CREATE INDEX by_lower ON people (lower(name) text_pattern_ops);
        CREATE INDEX by_name ON people (name NULLS FIRST, id);
        ANALYZE people`);
      const plan = (init: object) =>
        planOf(db, () => toDataSourceResult(db('people'), request({ fields, take: 5, ...init })));
      expect(await plan(where('name', 'eq', 'x7'))).toContain('by_lower');
      expect(await plan(where('name', 'startswith', 'É123'))).toContain('by_lower');
      expect(await plan({ sort: [by('name')] })).toContain('by_name');
    }));

  it('folds case in a database whose locale knows only ASCII', () =>
    withConnection('pg', process.env.POSTGRES_URL, async (admin) => {
      const url = new URL(process.env.POSTGRES_URL!);
      const name = `mvc_kit_${randomBytes(4).toString('hex')}`;
      url.pathname = name;
      await admin.raw(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C'`);
      await withConnection('pg', url.href, async (db) => {
        await db.raw(`CREATE TABLE people AS VALUES (1, 'ÉLAN'), (2, 'élan'), (3, 'elan')`);
        const people = db('people').select({ id: 'column1', name: 'column2' });
        expect(
          idsOf(await toDataSourceResult(people, request({ fields, ...where('name', 'eq', 'Élan') }))),
        ).toEqual([1, 2]);
      }).finally(() => admin.raw(`DROP DATABASE ${name}`));
    }));
});

describe.skipIf(isMissing('mariadb'))('MariaDB', () => {
  it('uses the index of a folded column, and folds a latin1 column', () =>
    withConnection('mysql2', process.env.MYSQL_URL, async (db) => {
      await db.raw(`CREATE TEMPORARY TABLE people (id int, name varchar(20) CHARSET latin1,
        folded varchar(20) COLLATE utf8mb4_nopad_bin AS (lower(name)) STORED, INDEX by_folded (folded))`);
      await db.raw(`INSERT INTO people (id, name) SELECT seq, concat('É', seq) FROM seq_1_to_5000`);
      const run = (options = {}) =>
        toDataSourceResult(db('people'), request({ fields, ...where('name', 'eq', 'é7') }), options);
      const foldedColumns = { name: 'folded' };
      expect([idsOf(await run()), idsOf(await run({ foldedColumns }))]).toEqual([[7], [7]]);
      expect(await planOf(db, () => run({ foldedColumns }))).toContain('"key":"by_folded"');
    }));
});
