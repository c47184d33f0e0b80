import { Int } from 'nestjs-mvc-kit';
import { toDataSourceResult } from 'nestjs-mvc-kit/knex';
import { DataSource } from 'typeorm';
import { describe, expect, it } from 'vitest';
import { aggregatesOf, by, idsOf, request, where } from '../support/grid-requests.js';
import { sqlJsKnex } from '../support/sqljs-knex.js';
import { builderSuite } from './suites/builders.js';
import { columnTypeSuite } from './suites/column-types.js';
import { knexSuite } from './suites/knex.js';
import { mappingSuite } from './suites/mappings.js';
import { typeOrmSuite } from './suites/typeorm.js';

describe('TypeORM on SQLite', () => typeOrmSuite('sqlite'));
describe('mappings on SQLite', () => mappingSuite('sqlite'));
describe('column types on SQLite', () => columnTypeSuite('sqlite'));
describe('query builders on SQLite', () => builderSuite('sqlite'));
describe('Knex on SQLite', () => knexSuite('sqlite'));

it("reads each way in which SQLite holds a date, under Knex's snake_case mapping", async () => {
  const orm = await new DataSource({ type: 'sqljs' }).initialize();
  const camelCase = (row: object) =>
    Object.fromEntries(
      Object.entries(row).map(([key, value]) => [
        key.replace(/_(.)/g, (_, next) => next.toUpperCase()),
        value,
      ]),
    );
  const knex = sqlJsKnex((orm.driver as any).databaseConnection, {
    wrapIdentifier: (name, wrap) => wrap(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)),
    postProcessResponse: (rows) => (Array.isArray(rows) ? rows.map(camelCase) : rows),
  });
  const noon = new Date('2024-03-05T12:00:00Z');
  await orm.query('CREATE TABLE log_entries (id integer, made_at datetime)');
  const forms = [
    noon.getTime(),
    noon.toISOString(),
    '2024-03-05 12:00:00',
    '2024-03-05T14:00:00+02:00',
    '2024-03-05',
  ];
  for (const [id, form] of forms.entries())
    await orm.query('INSERT INTO log_entries VALUES (?, ?)', [id, form]);

  const fields = { id: Int, madeAt: Date };
  expect(
    idsOf(await toDataSourceResult(knex('logEntries'), request({ fields, ...where('madeAt', 'eq', noon) }))),
  ).toEqual([0, 1, 2, 3]);
  const group = [{ ...by('madeAt', 'desc'), aggregates: aggregatesOf('id', 'count') }];
  expect(
    (await toDataSourceResult(knex('logEntries'), request({ fields, group, take: 1 }))).Data,
  ).toMatchObject([
    { Key: noon, Aggregates: { id: { Count: 4 } }, Items: [{ id: 0, madeAt: noon.getTime() }] },
  ]);
  await knex.destroy();
  await orm.destroy();
});

it('uses the index that the docs advise', async () => {
  const orm = await new DataSource({ type: 'sqljs' }).initialize();
  const sent: any[] = [];
  const knex = sqlJsKnex((orm.driver as any).databaseConnection).on('query', (query) => sent.push(query));
  await orm.query('CREATE TABLE people (id integer, name text)');
  await orm.query(
    "CREATE INDEX by_name ON people (replace(replace(lower(name), char(304), 'i'), char(8490), 'k'))",
  );
  await toDataSourceResult(
    knex('people'),
    request({ fields: { name: String }, ...where('name', 'eq', 'Kim') }),
  );
  expect(JSON.stringify(await orm.query(`EXPLAIN QUERY PLAN ${sent[1].sql}`, sent[1].bindings))).toContain(
    'by_name',
  );
  await knex.destroy();
  await orm.destroy();
});
