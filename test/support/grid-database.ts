import { randomBytes } from 'node:crypto';
import knex, { type Knex } from 'knex';
import { DataSource, type DataSourceOptions } from 'typeorm';
import { afterAll, beforeAll } from 'vitest';
import { sqlJsKnex } from './sqljs-knex.js';

export const SERVERS = ['postgres', 'mariadb'] as const;
export type DatabaseName = 'sqlite' | (typeof SERVERS)[number];

const URLS = { postgres: 'POSTGRES_URL', mariadb: 'MYSQL_URL' };

/** A suite skips without its server, but never in CI. */
export function isMissing(name: DatabaseName): boolean {
  if (name === 'sqlite' || process.env[URLS[name]]) return false;
  if (process.env.CI === 'true') throw new Error(`${URLS[name]} must be set in CI.`);
  return true;
}

/** The same tables through both libraries. */
export interface GridDatabase {
  orm: DataSource;
  knex: Knex;
  /** The real name of a table, which is unique to this run. */
  table(name: string): string;
  /** What either library has sent. */
  queries: { text: string; values: unknown[] }[];
}

/** Creates the entities' tables for the surrounding `describe`, and drops them after it. */
export function useDatabase(
  name: DatabaseName,
  entities: any[],
  seed: (database: GridDatabase) => Promise<unknown>,
): GridDatabase {
  const prefix = `g${randomBytes(4).toString('hex')}_`;
  const database = { queries: [], table: (table: string) => prefix + table } as unknown as GridDatabase;
  const ignore = () => {};
  const logger = {
    logQuery: (text: string, values: unknown[] = []) => database.queries.push({ text, values }),
    logQueryError: ignore,
    logQuerySlow: ignore,
    logSchemaBuild: ignore,
    logMigration: ignore,
    log: ignore,
  };

  beforeAll(async () => {
    const url = name === 'sqlite' ? undefined : process.env[URLS[name]];
    const connection = url ? { type: name, url, installExtensions: false } : { type: 'sqljs' };
    const options = { ...connection, entities, entityPrefix: prefix, synchronize: true, logger };
    database.orm = await new DataSource(options as DataSourceOptions).initialize();
    database.knex = url
      ? knex({ client: name === 'postgres' ? 'pg' : 'mysql2', connection: url })
      : sqlJsKnex((database.orm.driver as any).databaseConnection);
    database.knex.on('query', ({ sql, bindings }) => logger.logQuery(sql, bindings));
    await seed(database);
  });

  afterAll(async () => {
    await database.knex?.destroy();
    const { orm } = database;
    if (!orm) return;
    const tables = [
      ...new Set(
        orm.entityMetadatas.flatMap(({ tableName, tableType }) =>
          tableType === 'view' ? [] : orm.driver.escape(tableName),
        ),
      ),
    ].join(', ');
    const runner = orm.createQueryRunner();
    for (const { tableName, tableType } of orm.entityMetadatas)
      if (tableType === 'view') await runner.query(`DROP VIEW IF EXISTS ${orm.driver.escape(tableName)}`);
    if (name === 'mariadb') await runner.query('SET foreign_key_checks = 0');
    if (name !== 'sqlite') await runner.query(`DROP TABLE ${tables}`);
    if (name === 'postgres') {
      const types = await runner.query(
        `SELECT typname FROM pg_type WHERE typtype = 'e' AND typname LIKE '${prefix}%'`,
      );
      for (const { typname } of types) await runner.query(`DROP TYPE "${typname}"`);
    }
    await runner.release();
    await orm.destroy();
  });
  return database;
}
