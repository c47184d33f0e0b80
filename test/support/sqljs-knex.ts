import { createRequire } from 'node:module';
import knex, { type Knex } from 'knex';

const Sqlite3Client = createRequire(import.meta.url)('knex/lib/dialects/sqlite3/index.js');

/** Knex's own sqlite3 client on a sql.js database, so that no native driver has to be compiled. */
export function sqlJsKnex(database: any, config: Knex.Config = {}): Knex {
  // As the sqlite3 and better-sqlite3 clients bind them.
  const bindable = (value: unknown) =>
    value instanceof Date || typeof value === 'boolean' ? Number(value) : value;
  const all = (text: string, values: unknown[] = [], done: (error: unknown, rows?: unknown[]) => void) => {
    try {
      const statement = database.prepare(text, values.map(bindable));
      const rows = [];
      while (statement.step()) rows.push(statement.getAsObject());
      statement.free();
      done.call({}, null, rows);
    } catch (error) {
      done(error);
    }
  };
  class SqlJsClient extends Sqlite3Client {
    _driver = () => ({});
    acquireRawConnection = async () => ({ all, run: all });
    destroyRawConnection = async () => {};
    initializeDriver() {}
  }
  return knex({
    client: SqlJsClient as any,
    connection: { filename: ':memory:' },
    useNullAsDefault: true,
    ...config,
  });
}
