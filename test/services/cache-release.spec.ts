import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Controller, Get, Param, Post, Req, Res, UseInterceptors } from '@nestjs/common';
import { Redis } from 'ioredis';
import * as current from 'nestjs-mvc-kit';
import { MvcRedisStore } from 'nestjs-mvc-kit/redis';
import { tap } from 'rxjs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { as, Gate, open } from '../caching/support.js';
import { REDIS_URL } from '../stores/redis-servers.js';

/** The commit of 0.1.0, the first release that wrote layout 1. */
const RELEASE = '227c2d0';
const folder = resolve('.artifacts', `release-${randomUUID()}`);

type Kit = typeof current & { MvcRedisStore: typeof MvcRedisStore };

describe.skipIf(!REDIS_URL)('beside an instance of the first release, on one Redis', () => {
  const kits = { current: { ...current, MvcRedisStore } } as Record<string, Kit>;
  let redis: Redis;

  beforeAll(async () => {
    mkdirSync(folder, { recursive: true });
    const input = execFileSync('git', ['archive', RELEASE, 'lib', 'tsconfig.json'], { maxBuffer: 1e8 });
    execFileSync('tar', ['-x', '-C', folder], { input });
    kits.released = {
      ...(await import(join(folder, 'lib/index.ts'))),
      ...(await import(join(folder, 'lib/stores/redis/index.ts'))),
    };
    redis = new Redis(REDIS_URL);
  }, 120_000);
  afterAll(() => {
    redis?.disconnect();
    rmSync(folder, { recursive: true, force: true });
  });

  async function startPair(...names: string[]) {
    const prefix = `release-test:${randomUUID()}:`;
    const state = { version: 1, gate: new Gate() };
    const start = async (name: string) => {
      const kit = kits[name]!;
      const stamp = {
        intercept: (context: any, next: any) =>
          next.handle().pipe(tap(() => context.getArgByIndex(1).header('X-By', name))),
      };

      @Controller()
      class Shop {
        @Get('items/:id')
        @kit.OutputCache({
          tags: ['items'],
          varyByQuery: ['page'],
          holes: { name: ({ user }) => user?.name },
        })
        @UseInterceptors(stamp)
        item(
          @Param('id') id: string,
          @kit.CacheControl() cache: any,
          @Res({ passthrough: true }) response: any,
        ) {
          response.header('Vary', 'X-A');
          return { id, madeBy: name, name: cache.hole('name') };
        }
        @Get('slow') @kit.OutputCache({ tags: ['items'] }) async slow(@Req() request: any) {
          const { version } = state;
          if (request.headers['x-wait']) await state.gate.pass();
          return version;
        }
        @Post('items') @kit.EvictOutputCache({ tags: ['items'] }) write() {
          state.version++;
        }
      }

      const store = new kit.MvcRedisStore(redis, { prefix, timeoutMs: 10_000 });
      const imports = [kit.MvcModule.forRoot({ store, cache: { storeTimeoutMs: 10_000 } })];
      const app = await open('express', { mvc: false, imports, controllers: [Shop] });
      const get = (path: string, headers = {}) =>
        app.send(path, as('ida', { host: 'shop.test', ...headers }));
      return { ...app, get, store, Shop, cache: app.nest.get(kit.OutputCacheService) };
    };
    const loseTags = async () => redis.del(await redis.keys(`${prefix}v1:{tag}:*`));
    return { a: await start(names[0]!), b: await start(names[1]!), state, loseTags };
  }

  describe.each([
    ['released', 'current'],
    ['current', 'released'],
  ])('what the %s one wrote, the %s one', (writer, reader) => {
    it('serves, and evicts in every way', async () => {
      const { a, b } = await startPair(writer, reader);
      for (const evict of [
        () => b.send('/items', { method: 'POST' }),
        () => b.cache.evictByPath('/items/7'),
        () => b.cache.evictByAction(b.Shop, 'item'),
        () => b.cache.evictByUser('ida'),
        () => undefined,
      ]) {
        expect((await a.get('/items/7?page=2')).headers['x-cache']).toBe('MISS');
        expect(await b.get('/items/7?utm=1&page=2')).toMatchObject({
          body: { id: '7', madeBy: writer, name: 'ida' },
          headers: { 'x-cache': 'HIT', 'x-by': reader },
        });
        await evict();
      }
    });

    it('takes for a fragment, a nonce and a lock', async () => {
      const { a, b } = await startPair(writer, reader);
      await a.cache.fragment('menu', { tags: ['menu'] }, () => writer);
      expect(await b.cache.fragment('menu', {}, () => reader)).toBe(writer);
      await b.cache.evictByTag('menu');
      expect(await a.cache.fragment('menu', {}, () => 'again')).toBe('again');
      expect([await a.store.spendNonce('n', 20_000), await b.store.spendNonce('n', 20_000)]).toEqual([
        true,
        false,
      ]);
      const unlock = await a.store.lock('k', 20_000);
      expect(await b.store.lock('k', 20_000)).toBeUndefined();
      await unlock!();
    });
  });

  it.each([
    ['released', 'current', false],
    ['current', 'released', false],
    ['current', 'released', true],
  ])(
    'the %s one stores nothing begun before an eviction by the %s one (tag lost: %s)',
    async (maker, evictor, isLost) => {
      const { a, b, state, loseTags } = await startPair(maker, evictor);
      const slow = a.get('/slow', { 'x-wait': '1' });
      await state.gate.reached();
      await b.send('/items', { method: 'POST' });
      if (isLost) await loseTags();
      state.gate.open();
      expect([(await slow).text, (await b.get('/slow')).text]).toEqual(['1', '2']);
    },
  );
});
