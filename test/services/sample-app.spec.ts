import { randomBytes } from 'node:crypto';
import { Redis } from 'ioredis';
import knex from 'knex';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { orderDeskContract } from '../sample-app/order-desk-contract.js';
import { type Environment, form, script, startSample } from '../sample-app/support.js';
import type { TestApp } from '../support/app.js';

/** A suite skips without its servers, but never in CI. */
function isMissing(...variables: string[]): boolean {
  const missing = variables.filter((name) => !process.env[name]);
  if (missing.length > 0 && process.env.CI === 'true') throw new Error(`${missing} must be set in CI.`);
  return missing.length > 0;
}

for (const [server, variable, client] of [
  ['PostgreSQL', 'POSTGRES_URL', 'pg'],
  ['MariaDB', 'MYSQL_URL', 'mysql2'],
] as const) {
  describe.skipIf(isMissing(variable, 'REDIS_URL'))(`the sample app on ${server} and Redis`, () => {
    const name = `mvc_kit_sample_${randomBytes(4).toString('hex')}`;
    const app = {} as TestApp;
    let environment: Environment;
    let redis: Redis;

    async function run(connection: string, statement: string) {
      const database = knex({ client, connection });
      const result = await database.raw(statement).finally(() => database.destroy());
      return client === 'pg' ? result.rows : result[0];
    }

    beforeAll(async () => {
      const url = Object.assign(new URL(process.env[variable]!), { pathname: name });
      const encoding =
        client === 'pg' ? "TEMPLATE template0 ENCODING 'UTF8' LOCALE 'C.UTF-8'" : 'CHARSET utf8mb4';
      await run(process.env[variable]!, `CREATE DATABASE ${name} ${encoding}`);
      redis = new Redis(process.env.REDIS_URL!);
      environment = { DATABASE_URL: url.href, REDIS_URL: process.env.REDIS_URL, REDIS_PREFIX: `${name}:` };
      Object.assign(app, await startSample(environment));
    });

    afterAll(async () => {
      await app.close?.();
      await run(process.env[variable]!, `DROP DATABASE IF EXISTS ${name}`);
      for await (const keys of redis.scanStream({ match: `${name}:*` }))
        if (keys.length) await redis.del(keys);
      redis.disconnect();
    });

    orderDeskContract(app);

    it('keeps its orders and cached responses on those servers', async () => {
      await script(app)('/tea/order-rows');
      expect(await run(environment.DATABASE_URL!, 'SELECT customer FROM demo_orders WHERE id = 2')).toEqual([
        { customer: 'Demo Bookshop 2' },
      ]);
      expect(await redis.keys(`${name}:*`)).not.toEqual([]);
      expect((await script(app)('/tea/cache')).body.store).toBe('Redis');
    });

    it('shares both with a second instance, which does not seed again', async () => {
      const read = (instance: TestApp) =>
        script(instance)('/coffee/order-rows?pageSize=1', { headers: { host: 'desk.test' } });
      expect((await read(app)).headers['x-cache']).toBe('MISS');
      const second = await startSample(environment);
      onTestFinished(() => second.close());
      expect((await read(second)).headers['x-cache']).toBe('HIT');

      const changes = { customer: 'Demo Shared', country: 'Spain', deliverOn: '2031-12-31', status: 'New' };
      await script(second)('/coffee/order-rows/97', { method: 'PUT', form: form(changes) });
      expect((await read(app)).body).toMatchObject({ data: [changes], total: 48 });
    });
  });
}
