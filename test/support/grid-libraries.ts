import * as mysqlCore from 'drizzle-orm/mysql-core';
import { drizzle as drizzleOnMysql } from 'drizzle-orm/mysql2';
import { drizzle as drizzleOnPostgres } from 'drizzle-orm/node-postgres';
import * as pgCore from 'drizzle-orm/pg-core';
import { drizzle as drizzleOnSqlJs } from 'drizzle-orm/sql-js';
import * as sqliteCore from 'drizzle-orm/sqlite-core';
import { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } from 'kysely';
import mysql from 'mysql2';
import pg from 'pg';
import { afterAll, beforeAll } from 'vitest';
import type { DatabaseName, GridDatabase } from './grid-database.js';

/** Drizzle and Kysely, connected to the database of `useDatabase`. */
export function useLibraries(name: DatabaseName, database: GridDatabase) {
  const libraries = {} as { drizzle: any; kysely: Kysely<any> };
  let close = async (): Promise<unknown> => undefined;
  beforeAll(() => {
    if (name === 'postgres') {
      const pool = new pg.Pool({ connectionString: process.env.POSTGRES_URL, max: 3 });
      libraries.drizzle = drizzleOnPostgres(pool);
      libraries.kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
      close = () => pool.end();
    } else if (name === 'mariadb') {
      const pool = mysql.createPool(process.env.MYSQL_URL!);
      libraries.drizzle = drizzleOnMysql(pool.promise());
      libraries.kysely = new Kysely({ dialect: new MysqlDialect({ pool }) });
      close = () => pool.promise().end();
    } else {
      const sqlJs = (database.orm.driver as any).databaseConnection;
      libraries.drizzle = drizzleOnSqlJs(sqlJs);
      libraries.kysely = new Kysely({ dialect: new SqliteDialect({ database: asBetterSqlite(sqlJs) }) });
    }
  });
  afterAll(() => close());
  return libraries;
}

/** As much of better-sqlite3 as Kysely calls, so that no native driver has to be compiled. */
function asBetterSqlite(sqlJs: any): any {
  const all = (text: string, values: unknown[]) => {
    const statement = sqlJs.prepare(text, values);
    const rows = [];
    while (statement.step()) rows.push(statement.getAsObject());
    statement.free();
    return rows;
  };
  return { prepare: (text: string) => ({ reader: true, all: (values: unknown[]) => all(text, values) }) };
}

/** The builders of each dialect of Drizzle, under common names. */
export function drizzleColumns(name: DatabaseName): Record<string, (...args: any[]) => any> {
  const core: any = { postgres: pgCore, mariadb: mysqlCore, sqlite: sqliteCore }[name];
  const ofType = (type: string, conversions = {}) =>
    core.customType({ dataType: () => type, ...conversions })();
  const shared = { ofType, text: core.text, int: core.integer ?? core.int, alias: core.alias };
  if (name === 'postgres') {
    const instant = () => core.timestamp({ withTimezone: true });
    return { ...shared, table: core.pgTable, double: core.doublePrecision, boolean: core.boolean, instant };
  }
  if (name === 'mariadb')
    return {
      ...shared,
      table: core.mysqlTable,
      double: core.double,
      boolean: core.boolean,
      instant: core.datetime,
    };
  const boolean = () => core.integer({ mode: 'boolean' });
  return {
    ...shared,
    table: core.sqliteTable,
    double: core.real,
    boolean,
    instant: () => ofType('datetime'),
  };
}
