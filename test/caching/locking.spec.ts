import { request as httpRequest } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Headers, Param, Req, Res, UseInterceptors } from '@nestjs/common';
import {
  CacheControl,
  MvcMemoryStore,
  type MvcOptions,
  OutputCache,
  type OutputCacheControl,
  OutputCacheService,
} from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { PLATFORMS } from '../support/app.js';
import { as, Gate, open, withHeaders } from './support.js';

let gate: Gate;
let admitted = 0;
let version = 0;
let isBroken = false;
beforeEach(() => void ([gate, admitted, version, isBroken] = [new Gate(), 0, 0, false]));
afterEach(() => void vi.useRealTimers());

const counted = { when: () => ++admitted > 0, tags: ['slow'] };

@Controller()
class Slow {
  @Get('slow') @OutputCache(counted) async slow(@Req() request: any) {
    return { run: await gate.pass(), user: request.user?.id };
  }

  @Get('varied')
  @OutputCache(counted)
  async varied(@Req() request: any, @Res({ passthrough: true }) res: any) {
    res.header('Vary', 'X-A');
    await gate.pass();
    return request.headers['x-a'];
  }

  /** The first run goes wrong in the given way. Later ones wait for each other, so they must be simultaneous. */
  @Get('first/:fault')
  @OutputCache(counted)
  async first(
    @Param('fault') fault: string,
    @Res({ passthrough: true }) res: any,
    @CacheControl() cache: OutputCacheControl,
  ) {
    if (++version > 1) return { run: await gate.pass() };
    await vi.waitFor(() => expect(admitted).toBe(6), 10_000);
    if (fault === 'throws') throw new Error('first');
    if (fault === 'skips') cache.skip();
    if (fault === 'cookie') res.header('Set-Cookie', 'sid=first');
    if (fault === 'hangs') await gate.opened;
    return { run: 'first' };
  }

  @Get('stale')
  @OutputCache({ duration: 10, staleWhileRevalidate: 20, tags: ['stale'] })
  @UseInterceptors({ intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))) })
  async stale(@Req() request: any, @Headers('x-a') a?: string) {
    if (++version > 1) await gate.pass();
    if (isBroken) throw new Error('broken');
    return { version, user: request.user?.id, a, ip: request.ip };
  }
}

describe.each(PLATFORMS)('simultaneous misses on %s', (platform) => {
  const start = (mvc?: MvcOptions) => open(platform, { controllers: [Slow], mvc });
  const until = (check: () => unknown) => vi.waitFor(check, { timeout: 10_000, interval: 10 });
  const many = <T>(count: number, make: (index: number) => Promise<T>) =>
    Promise.all(Array.from({ length: count }, (_, index) => make(index)));

  it('run the handler once for 100 requests to two apps that share a store', async () => {
    const store = new MvcMemoryStore();
    const apps = [await start({ store }), await start({ store })];
    const replies = many(100, (index) => apps[index % 2]!.send('/slow'));
    await until(() => expect(admitted).toBe(100));
    gate.open();
    expect(new Set((await replies).map(({ text }) => text))).toEqual(new Set(['{"run":1}']));
    expect((await replies).filter(({ headers }) => headers['x-cache'] === 'HIT')).toHaveLength(99);
  });

  it('do not make one user wait for another', async () => {
    const app = await start();
    const replies = many(2, (index) => app.send('/slow', as(`user ${index}`)));
    await until(() => expect(gate.arrivals).toBe(2));
    gate.open();
    expect((await replies).map(({ body }) => body.user)).toEqual(['user 0', 'user 1']);
  });

  it('run once for each variant when the response turns out to have a Vary', async () => {
    const app = await start();
    const replies = many(12, (index) => app.send('/varied', withHeaders({ 'x-a': `${index % 3}` })));
    await until(() => expect(admitted).toBe(12));
    gate.open();
    expect((await replies).map(({ text }) => text).join('')).toBe('012012012012');
    expect(gate.arrivals).toBe(3);
  });

  it.each(['throws', 'skips', 'cookie', 'hangs'])(
    'each run their own, and get nothing of it, when the first %s',
    async (fault) => {
      const store = new MvcMemoryStore();
      const mvc = { store, cache: { lockTimeoutMs: fault === 'hangs' ? 500 : 60_000 } };
      const apps = [await start(mvc), await start(mvc)];
      apps[0]!.send(`/first/${fault}`).catch(() => undefined);
      await until(() => expect(version).toBe(1));
      const replies = many(5, (index) => apps[index % 2]!.send(`/first/${fault}`));
      await until(() => expect(gate.arrivals).toBe(5));
      gate.open();
      expect((await replies).map(({ body }) => body.run).sort()).toEqual([1, 2, 3, 4, 5]);
      expect((await replies).filter(({ headers }) => headers['set-cookie'])).toEqual([]);
    },
  );

  it('run their own as soon as the first is abandoned, and its result is dropped', async () => {
    const app = await start({ cache: { lockTimeoutMs: 60_000 } });
    const first = httpRequest(`${app.url}/slow`)
      .on('error', () => undefined)
      .end();
    await until(() => expect(gate.arrivals).toBe(1));
    const second = app.send('/slow');
    await until(() => expect(admitted).toBe(2));
    first.destroy();
    await until(() => expect(gate.arrivals).toBe(2));
    gate.open();
    expect([(await second).body, (await app.send('/slow')).body]).toEqual([{ run: 2 }, { run: 2 }]);
  });

  it('do not wait for a run that an eviction has overtaken, but share a new one', async () => {
    const app = await start({ cache: { lockTimeoutMs: 60_000 } });
    const first = app.send('/slow');
    await until(() => expect(gate.arrivals).toBe(1));
    await app.nest.get(OutputCacheService).evictByTag('slow');
    const later = many(5, () => app.send('/slow'));
    await until(() => expect([admitted, gate.arrivals]).toEqual([6, 2]));
    gate.open();
    expect([(await first).body.run, ...(await later).map(({ body }) => body.run)]).toEqual([
      1, 2, 2, 2, 2, 2,
    ]);
  });

  describe('staleWhileRevalidate', () => {
    const ann = as('ann', { 'x-a': 'é' });

    async function startAged(seconds: number) {
      const app = await start();
      const { headers } = await app.send('/stale', ann);
      vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + seconds * 1000 });
      return { app, etag: headers.etag! };
    }

    it("serves the stale response at once, while one run in the caller's name replaces it", async () => {
      const { app, etag } = await startAged(11);
      expect((await app.send('/stale', { headers: { ...ann.headers, 'if-none-match': etag } })).status).toBe(
        304,
      );
      const stale = await many(10, () => app.send('/stale', ann));
      expect(new Set(stale.map(({ body, headers }) => `${body.data.version} ${headers['x-cache']}`))).toEqual(
        new Set(['1 HIT']),
      );
      await until(() => expect(gate.arrivals).toBe(1));
      gate.open();
      await until(async () =>
        expect((await app.send('/stale', ann)).body).toEqual({
          data: { version: 2, user: 'ann', a: 'é', ip: '127.0.0.1' },
        }),
      );
      expect(version).toBe(2);
    });

    it('keeps the stale response when the refresh fails, and tries again', async () => {
      const { app } = await startAged(11);
      isBroken = true;
      gate.open();
      for (; version < 3; await sleep(10)) expect((await app.send('/stale', ann)).body.data.version).toBe(1);
    });

    it('serves nothing past the window', async () => {
      const { app } = await startAged(31);
      gate.open();
      expect((await app.send('/stale', ann)).body.data.version).toBe(2);
    });

    it('serves nothing that was evicted', async () => {
      const { app } = await startAged(11);
      gate.open();
      await app.nest.get(OutputCacheService).evictByTag('stale');
      expect((await app.send('/stale', ann)).body.data.version).toBe(2);
    });
  });
});
