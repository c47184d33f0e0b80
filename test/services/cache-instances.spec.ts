import { type ChildProcess, fork } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { OwnRedis, REDIS_URL } from '../stores/redis-servers.js';
import { send } from '../support/app.js';

const APP = 'test/caching/instance.app.ts';
const built = join('.artifacts', `cache-instances-${randomUUID()}`);
const builtPath = (file: string) => join(built, file.replace(/ts$/, 'js'));

/** The children run plain Node, so they need JavaScript. */
function build() {
  const sources = readdirSync('lib', { recursive: true, encoding: 'utf8' }).map((name) => join('lib', name));
  const compilerOptions = {
    target: ts.ScriptTarget.ES2022,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  };
  for (const file of [...sources.filter((name) => /\.c?ts$/.test(name)), APP]) {
    mkdirSync(dirname(builtPath(file)), { recursive: true });
    const module = file.endsWith('.cts') ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2022;
    writeFileSync(
      builtPath(file),
      ts.transpileModule(readFileSync(file, 'utf8'), { compilerOptions: { ...compilerOptions, module } })
        .outputText,
    );
  }
}

describe.skipIf(!REDIS_URL)('two processes on one Redis', () => {
  const children: ChildProcess[] = [];
  let redis: OwnRedis;
  let a: Awaited<ReturnType<typeof startInstance>>;
  let b: typeof a;

  async function startInstance(platform: string, client: string) {
    const child = fork(builtPath(APP), [platform, client, redis.url, 'shop:'], { execArgv: [] });
    children.push(child);
    const [url] = await once(child, 'message');
    const get = (path: string) => send(url, path, { headers: { host: 'shop.test' } });
    return {
      child,
      get,
      post: (path: string) => send(url, path, { method: 'POST' }),
      mark: async (path: string) => (await get(path)).headers['x-cache'],
      state: async () => (await get('/state')).body,
    };
  }

  const until = (check: () => Promise<unknown>) => vi.waitFor(check, { timeout: 20_000, interval: 25 });

  beforeAll(async () => {
    build();
    redis = await OwnRedis.start();
    [a, b] = await Promise.all([startInstance('express', 'ioredis'), startInstance('fastify', 'node-redis')]);
  }, 180_000);
  beforeEach(() => Promise.all([a.post('/reset'), b.post('/reset')]));
  afterAll(async () => {
    for (const child of children) child.kill('SIGKILL');
    await redis?.remove();
    rmSync(built, { recursive: true, force: true });
  });

  it('share hits and evictions', async () => {
    for (const [first, second] of [
      [a, b],
      [b, a],
      [a, b],
      [b, a],
    ] as const) {
      const [miss, hit] = [await first.get('/items/1'), await second.get('/items/1')];
      expect([miss.headers['x-cache'], hit.headers['x-cache']]).toEqual(['MISS', 'HIT']);
      expect([hit.text, hit.headers.etag]).toEqual([miss.text, miss.headers.etag]);
      await first.post('/items/1');
    }
  });

  it('run the handler once for 100 simultaneous misses', async () => {
    await Promise.all([a.post('/hold'), b.post('/hold')]);
    const replies = Promise.all(
      Array.from({ length: 100 }, (_, index) => (index % 2 ? a : b).get('/items/2')),
    );
    await until(async () => expect((await a.state()).admitted + (await b.state()).admitted).toBe(100));
    await Promise.all([a.post('/release'), b.post('/release')]);
    expect(new Set((await replies).map(({ text }) => text)).size).toBe(1);
    expect((await a.state()).runs + (await b.state()).runs).toBe(1);
  });

  it('never serve what one began before the other evicted', async () => {
    await a.post('/hold');
    const outdated = a.get('/items/3');
    await until(async () => expect((await a.state()).runs).toBe(1));
    await b.post('/items/3');
    await a.post('/release');
    await outdated;
    expect((await b.get('/items/3')).body).toEqual({ platform: 'fastify', run: 1 });
  });

  it("take over from an instance that dies holding the lock, long before the lock's timeout", async () => {
    const doomed = await startInstance('express', 'ioredis');
    await doomed.post('/hold');
    doomed.get('/items/4').catch(() => undefined);
    await until(async () => expect((await doomed.state()).runs).toBe(1));
    const waiting = b.get('/items/4');
    await until(async () => expect(await b.state()).toMatchObject({ admitted: 1, runs: 0 }));
    doomed.child.kill('SIGKILL');
    expect((await waiting).body).toEqual({ platform: 'fastify', run: 1 });
  }, 50_000);

  async function expectToAnswerAlone() {
    for (const instance of [a, b]) {
      for (let run = 1; run <= 3; run++)
        expect(await instance.get('/items/5')).toMatchObject({
          status: 200,
          body: { run },
          headers: { 'x-cache': 'BYPASS' },
        });
      expect((await instance.state()).log).toEqual([expect.stringContaining('Cannot read the store')]);
      expect((await instance.post('/evict/5')).body.error).toContain('Error');
      expect((await instance.post('/items/5')).status).toBe(201);
      expect((await instance.state()).log[1]).toContain('Items.update could not evict ["item:5"]');
    }
  }

  async function expectToShareAgain(path: string) {
    for (const instance of [a, b])
      await until(async () => expect(await instance.mark('/items/0')).toBe('HIT'));
    expect([await a.mark(path), await b.mark(path)]).toEqual(['MISS', 'HIT']);
  }

  it('keep answering while Redis hangs', async () => {
    await redis.whileFrozen(expectToAnswerAlone);
    await expectToShareAgain('/items/6');
  });

  it('keep answering while Redis is stopped, and share again when it has restarted', async () => {
    await redis.stop();
    await expectToAnswerAlone();
    await redis.start();
    await expectToShareAgain('/items/7');
  });
});
