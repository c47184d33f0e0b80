import { eq } from 'drizzle-orm';
import { type DataSourceRequest, toDataSourceResult } from 'nestjs-mvc-kit';
import * as onDrizzle from 'nestjs-mvc-kit/drizzle';
import * as onKnex from 'nestjs-mvc-kit/knex';
import * as onKysely from 'nestjs-mvc-kit/kysely';
import * as onTypeOrm from 'nestjs-mvc-kit/typeorm';
import { EntitySchema } from 'typeorm';
import { afterAll, beforeAll, vi } from 'vitest';
import type { OrderRow } from './grid-cases.js';
import { type DatabaseName, useDatabase } from './grid-database.js';
import { drizzleColumns, useLibraries } from './grid-libraries.js';

/** Stores orders, each with up to two lines, and gives every way to run a request over them. */
export function useOrders(name: DatabaseName, rows: readonly OrderRow[]) {
  // Drizzle takes MariaDB's times for UTC, and the libraries that write them here for local.
  beforeAll(() => void (name === 'mariadb' && vi.stubEnv('TZ', 'UTC')));
  afterAll(() => void vi.unstubAllEnvs());
  const id = { type: Number, primary: true };
  const timestamp = { sqlite: 'datetime', postgres: 'timestamptz', mariadb: 'datetime' } as const;
  const entities = [
    new EntitySchema<any>({ name: 'employee', columns: { id, name: { type: String } } }),
    new EntitySchema<any>({
      name: 'line',
      columns: { id },
      relations: { sale: { type: 'many-to-one', target: 'sale', inverseSide: 'lines' } },
    }),
    new EntitySchema<any>({
      name: 'sale',
      columns: {
        id,
        customer: { type: String, nullable: true },
        country: { type: String },
        freight: { type: 'double precision', nullable: true },
        quantity: { type: Number },
        shipped: { type: Boolean },
        orderDate: { type: timestamp[name], precision: 3, nullable: true },
      },
      relations: {
        employee: { type: 'many-to-one', target: 'employee' },
        lines: { type: 'one-to-many', target: 'line', inverseSide: 'sale' },
      },
    }),
  ];
  const names = [...new Set(rows.flatMap(({ employee }) => employee?.name ?? []))];
  const database = useDatabase(name, entities, async ({ orm }) => {
    const employees = names.map((name, index) => ({ id: index + 1, name }));
    const employeeOf = (row: OrderRow) => employees.find(({ name }) => name === row.employee?.name) ?? null;
    const lines = rows.flatMap(({ id }) =>
      Array.from({ length: id % 3 }, (_, index) => ({ id: id * 3 + index, sale: { id } })),
    );
    await orm.getRepository('employee').insert(employees);
    await orm.getRepository('sale').insert(rows.map((row) => ({ ...row, employee: employeeOf(row) })));
    await orm.getRepository('line').insert(lines);
  });

  const sales = () => database.orm.getRepository('sale');
  const joined = () =>
    database
      .knex({ o: database.table('sale') })
      .leftJoin({ employee: database.table('employee') }, 'employee.id', 'o.employeeId')
      .select('o.*');
  const libraries = useLibraries(name, database);
  const { table, int, text, double, boolean, instant } = drizzleColumns(name);
  const employee = table(database.table('employee'), { id: int().primaryKey(), name: text().notNull() });
  const line = table(database.table('line'), { id: int().primaryKey(), saleId: int() });
  const shown = () => ({
    id: int().primaryKey(),
    customer: text(),
    country: text().notNull(),
    freight: double(),
    quantity: int().notNull(),
    shipped: boolean().notNull(),
    orderDate: instant(),
  });
  const sale = table(database.table('sale'), { ...shown(), employeeId: int() });
  const inDrizzle = () =>
    libraries.drizzle
      .select({ ...Object.fromEntries(Object.keys(shown()).map((key) => [key, sale[key]])), employee })
      .from(sale)
      .leftJoin(employee, eq(employee.id, sale.employeeId));
  const inKysely = () =>
    libraries.kysely
      .selectFrom(`${database.table('sale')} as o`)
      .leftJoin(`${database.table('employee')} as employee`, 'employee.id', 'o.employeeId')
      .selectAll('o');

  const engines = {
    drizzle: (request: DataSourceRequest) =>
      onDrizzle.toDataSourceResult(inDrizzle(), request, { db: libraries.drizzle }),
    'to-many drizzle': (request: DataSourceRequest) =>
      onDrizzle.toDataSourceResult(inDrizzle().leftJoin(line, eq(line.saleId, sale.id)), request, {
        db: libraries.drizzle,
      }),
    kysely: (request: DataSourceRequest) =>
      onKysely.toDataSourceResult(inKysely(), request, { db: libraries.kysely }),
    'to-many kysely': (request: DataSourceRequest) =>
      onKysely.toDataSourceResult(
        inKysely().leftJoin(`${database.table('line')} as l`, 'l.saleId', 'o.id'),
        request,
        { db: libraries.kysely },
      ),
    array: async (request: DataSourceRequest) => toDataSourceResult(rows, request),
    repository: (request: DataSourceRequest) => onTypeOrm.toDataSourceResult(sales(), request),
    'to-many builder': (request: DataSourceRequest) =>
      onTypeOrm.toDataSourceResult(
        sales()
          .createQueryBuilder('o')
          .leftJoinAndSelect('o.employee', 'e')
          .leftJoinAndSelect('o.lines', 'l'),
        request,
      ),
    knex: (request: DataSourceRequest) => onKnex.toDataSourceResult(joined(), request),
    'to-many knex': (request: DataSourceRequest) =>
      onKnex.toDataSourceResult(
        joined().leftJoin({ l: database.table('line') }, 'l.saleId', 'o.id'),
        request,
      ),
  };
  return { database, engines, sales, joined };
}

export const SQL_ENGINES = [
  'repository',
  'to-many builder',
  'knex',
  'to-many knex',
  'drizzle',
  'to-many drizzle',
  'kysely',
  'to-many kysely',
] as const;
