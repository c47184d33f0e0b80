import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { Controller, Get, Next, Post, Req, Res } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import express from 'express';
import {
  CacheControl,
  EvictOutputCache,
  MvcMemoryStore,
  MvcModule,
  type MvcOptions,
  OutputCache,
  type OutputCacheControl,
} from 'nestjs-mvc-kit';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { type Platform, PLATFORMS, send } from '../support/app.js';
import { as, Gate, open, remote, withHeaders } from './support.js';

const unitOfWork = new AsyncLocalStorage<number>();
let gate: Gate;
let runs = 0;
let units: unknown[] = [];
beforeEach(() => {
  [gate, runs, units] = [new Gate(), 0, []];
  vi.useFakeTimers({ toFake: ['Date'] });
});
afterEach(() => void vi.useRealTimers());

const until = (check: () => unknown) => vi.waitFor(check, { timeout: 10_000, interval: 10 });
const age = () => vi.advanceTimersByTime(101_000);

@Controller()
@OutputCache({ duration: 100, staleWhileRevalidate: 600 })
class Stale {
  @Get('page') page(@Req() request: any) {
    units.push(unitOfWork.getStore());
    const { baseUrl, user } = request.raw ?? request;
    return [++runs, baseUrl, user?.id].filter(Boolean).join(' ');
  }
  @Get('slow') async slow() {
    if (runs > 0) await gate.pass();
    return ++runs;
  }
}

const compile = (mvc?: MvcOptions) =>
  Test.createTestingModule({ imports: [MvcModule.forRoot(mvc)], controllers: [Stale] }).compile();
const adapterOf = (platform: Platform) =>
  platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();

async function expectRefresh(get: () => Promise<{ text: string }>, suffix = '') {
  const first = Number.parseInt((await get()).text);
  age();
  expect((await get()).text).toBe(`${first}${suffix}`);
  await until(async () => expect((await get()).text).toBe(`${first + 1}${suffix}`));
}

describe.each(PLATFORMS)('a stale refresh on %s', (platform) => {
  async function mounted(mount: (outer: express.Express, inner: any) => void) {
    const nest = await (await compile()).createNestApplication(adapterOf(platform), { logger: false }).init();
    const instance = nest.getHttpAdapter().getInstance();
    await instance.ready?.();
    const outer = express();
    mount(outer, platform === 'express' ? instance : instance.routing);
    const server = outer.listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => (server.close().closeAllConnections(), nest.close()));
    return (path: string) => send(`http://127.0.0.1:${(server.address() as any).port}`, path);
  }

  it('works in a mounted app, whose mount paths have an entry each', async () => {
    const get = await mounted((outer, inner) =>
      outer.use('/north', inner).use('/south', express.Router().use(inner)),
    );
    await expectRefresh(() => get('/north/page'), ' /north');
    await expectRefresh(() => get('/south/page'), ' /south');
  });

  it.runIf(platform === 'express')('passes through the middleware of the outer app', async () => {
    const signIn = (request: any, _response: any, next: any) => ((request.user = { id: 'ida' }), next());
    const get = await mounted((outer, inner) => outer.use(signIn).use(inner));
    await expectRefresh(() => get('/page'), ' ida');
  });

  it('starts in an async context of its own', async () => {
    let count = 0;
    const intercept = (_context: unknown, next: any) =>
      unitOfWork.getStore() ? next.handle() : unitOfWork.run(++count, () => next.handle());
    const app = await open(platform, {
      controllers: [Stale],
      main: (nest) => nest.useGlobalInterceptors({ intercept }),
    });
    await app.send('/page');
    age();
    await app.send('/page');
    await until(() => expect(units).toEqual([1, 3]));
  });

  it('has stored its response by the time the app closes, and works again in the next app', async () => {
    const module = await compile({ store: remote(new MvcMemoryStore(), () => new Promise(setImmediate)) });
    const listen = async () => {
      const nest = module.createNestApplication(adapterOf(platform), {
        logger: false,
        forceCloseConnections: true,
      });
      await nest.listen(0, '127.0.0.1');
      const url = await nest.getUrl();
      return { nest, get: () => send(url, '/slow', withHeaders({ host: 'shop.test' })) };
    };
    const first = await listen();
    await first.get();
    age();
    await first.get();
    await gate.reached();
    setTimeout(gate.open, 50);
    await first.nest.close();
    expect(runs).toBe(2);

    const second = await listen();
    onTestFinished(() => second.nest.close());
    expect(await second.get()).toMatchObject({ text: '2', headers: { 'x-cache': 'HIT' } });
    await expectRefresh(second.get);
  });

  it('holds the closing of the app for no longer than lockTimeoutMs', async () => {
    const app = await open(platform, { controllers: [Stale], mvc: { cache: { lockTimeoutMs: 50 } } });
    await app.send('/slow');
    age();
    await app.send('/slow');
    await gate.reached();
    await app.close();
    expect(runs).toBe(1);
  });
});

describe("after Express's next()", () => {
  const holes = { name: ({ user }: any) => user?.id };

  @Controller()
  class First {
    @Get(['plain', 'cached']) @OutputCache({ location: 'any', shared: true, holes }) pass(@Next() next: any) {
      next();
    }
    @Get('greeting')
    @OutputCache({ shared: true, holes })
    greet(@Res() response: any, @Next() next: any, @CacheControl() cache: OutputCacheControl) {
      response.locals.name = cache.hole('name');
      next();
    }
    @Post('write') @EvictOutputCache({ tags: 'runs' }) write(@Next() next: any) {
      next();
    }
  }

  @Controller()
  class Second {
    @Get('plain') plain() {
      return ++runs;
    }
    @Get('cached') @OutputCache({ location: 'any', duration: 5, tags: 'runs', shared: true }) cached() {
      return ++runs;
    }
    @Get('greeting') @OutputCache({ location: 'any', shared: true }) greet(@Res() response: any) {
      response.send(`Hi ${response.locals.name}`);
    }
  }

  const start = () => open('express', { controllers: [First, Second] });

  it("an uncached action's response is not stored, and keeps its own headers and 304", async () => {
    const app = await start();
    const { headers } = await app.send('/plain');
    expect([headers['x-cache'], headers['cache-control'], (await app.send('/plain')).text]).toEqual([
      'BYPASS',
      undefined,
      '2',
    ]);
    runs = 0;
    expect((await app.send('/plain', withHeaders({ 'if-none-match': headers.etag! }))).status).toBe(304);
  });

  it("a cached action's response is stored by its own rules", async () => {
    const app = await start();
    expect(await app.marks('/cached', '/cached')).toBe('MISS HIT');
    expect((await app.send('/cached')).headers['cache-control']).toMatch(/max-age=5$/);
  });

  it("the first action's holes are filled, in a response that nobody keeps for others", async () => {
    const app = await start();
    for (const user of ['ida', 'ode'])
      expect(await app.send('/greeting', as(user))).toMatchObject({
        text: `Hi ${user}`,
        headers: { 'x-cache': 'BYPASS', 'cache-control': 'private, no-cache' },
      });
  });

  it('a write evicts, although what follows it answers 404', async () => {
    const app = await start();
    await app.send('/cached');
    expect((await app.send('/write', { method: 'POST' })).status).toBe(404);
    expect(await app.marks('/cached')).toBe('MISS');
  });
});
