import { setTimeout as sleep } from 'node:timers/promises';
import {
  Controller,
  Get,
  Header,
  Injectable,
  NotFoundException,
  Post,
  Query,
  Req,
  UseGuards,
  ValidationPipe,
} from '@nestjs/common';
import {
  Authorize,
  CacheControl,
  EvictOutputCache,
  FromHeader,
  type MvcCacheOptions,
  NoOutputCache,
  OutputCache,
  OutputCacheControl,
} from 'nestjs-mvc-kit';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { type AppSetup, PLATFORMS, startApp } from '../support/app.js';
import { as, open, require, withHeaders } from './support.js';

let runs = 0;
beforeEach(() => void (runs = 0));
afterEach(() => void vi.useRealTimers());

@Injectable()
class Prices {
  constructor(private readonly cache: OutputCacheControl) {}

  async read(isDegraded: boolean) {
    await sleep(10);
    if (isDegraded) this.cache.skip();
    return ++runs;
  }
}

@Controller()
@OutputCache({ duration: 10 })
class Actions {
  constructor(private readonly prices: Prices) {}

  @Get('plain') plain() {
    return ++runs;
  }
  @Post('plain') write() {
    return ++runs;
  }
  @Get('never') @NoOutputCache() never(@CacheControl() cache: OutputCacheControl) {
    cache.skip();
    cache.tag('a');
    return ++runs;
  }
  @Get('skip') @OutputCache({ location: 'any' }) skip(
    @CacheControl() cache: OutputCacheControl,
    @Query('skip') skip?: string,
  ) {
    if (skip) cache.skip();
    return ++runs;
  }
  @Get('service') service(@Query('degraded') degraded?: string) {
    return this.prices.read(Boolean(degraded));
  }
  @Get('when') @OutputCache({ when: async ({ headers }) => !headers['x-preview'] }) when() {
    return ++runs;
  }
  @Get('profile') @OutputCache({ profile: 'edge', duration: 5, location: undefined }) profile() {
    return ++runs;
  }
  @Get('client') @OutputCache({ location: 'client', duration: 30 }) client() {
    return ++runs;
  }
  @Get('none') @OutputCache({ location: 'none' }) none() {
    return ++runs;
  }
  @Get('any') @OutputCache({ location: 'any', duration: 30 }) any() {
    return ++runs;
  }
  @Get('any-shared') @OutputCache({ location: 'any', shared: true, staleWhileRevalidate: 5 }) anyShared(
    @FromHeader('x-a') _a?: string,
  ) {
    return ++runs;
  }
  @Get('any-error') @OutputCache({ location: 'any' }) anyError() {
    throw new NotFoundException();
  }
  @Get('any-authorized') @OutputCache({ location: 'any', shared: true }) @Authorize() anyAuthorized() {
    return ++runs;
  }
  @Get('any-guarded')
  @OutputCache({ location: 'any', shared: true })
  @UseGuards({ canActivate: () => true })
  anyGuarded() {
    return ++runs;
  }
  @Get('any-session') @OutputCache({ location: 'any' }) anySession(@Req() request: any) {
    request.session.seen = true;
    return ++runs;
  }
  @Get('own') @Header('Cache-Control', 'public, s-maxage=600, max-age=5') own() {
    return ++runs;
  }
}

describe.each(PLATFORMS)('cache options on %s', (platform) => {
  const start = (cache: MvcCacheOptions = {}, setup: AppSetup = {}) =>
    open(platform, {
      controllers: [Actions],
      providers: [Prices],
      mvc: { cache: { profiles: { edge: { duration: 600, location: 'any', shared: true } }, ...cache } },
      ...setup,
    });

  it('counts Age, and makes a new response after the duration', async () => {
    const app = await start();
    vi.useFakeTimers({ toFake: ['Date'] });
    await app.send('/plain');
    vi.advanceTimersByTime(9_999);
    expect((await app.send('/plain')).headers).toMatchObject({ age: '9', 'x-cache': 'HIT' });
    vi.advanceTimersByTime(1);
    expect(await app.marks('/plain', '/plain')).toBe('MISS HIT');
  });

  it("leaves a controller's writes alone, and bypasses for @NoOutputCache", async () => {
    const app = await start();
    expect(await app.marks(['/plain', { method: 'POST' }], '/never', '/never')).toBe('none BYPASS BYPASS');
    expect(runs).toBe(3);
  });

  it('sends a skipped response as it is, for nobody to keep', async () => {
    const app = await start();
    await app.send('/skip?skip=1');
    const { status, text, headers } = await app.send('/skip?skip=1');
    expect([status, text, headers['x-cache'], headers['cache-control']]).toEqual([
      200,
      '2',
      'BYPASS',
      'no-cache',
    ]);
  });

  it('still skips under a global pipe that transforms every parameter', async () => {
    const pipe = new ValidationPipe({ transform: true, whitelist: true, validateCustomDecorators: true });
    const app = await start({}, { main: (nest) => nest.useGlobalPipes(pipe) });
    expect(await app.marks('/skip?skip=1', '/skip?skip=1', '/skip', '/skip')).toBe('BYPASS BYPASS MISS HIT');
  });

  it('lets a service skip the response that it is working for, and no other', async () => {
    const app = await start();
    const both = () => Promise.all([app.marks('/service?degraded=1'), app.marks('/service')]);
    expect([await both(), await both()]).toEqual([
      ['BYPASS', 'MISS'],
      ['BYPASS', 'HIT'],
    ]);
    expect(await app.nest.get(Prices).read(true)).toBe(4);
  });

  it('neither reads nor stores when `when` says no', async () => {
    const preview = withHeaders({ 'x-preview': '1' });
    expect(await (await start()).marks(['/when', preview], '/when', ['/when', preview], '/when')).toBe(
      'BYPASS MISS BYPASS HIT',
    );
  });

  it('is off for server and client with enabled: false', async () => {
    const app = await start({ enabled: false });
    expect(await app.marks('/any', '/any')).toBe('BYPASS BYPASS');
    expect((await app.send('/any')).headers['cache-control']).toBe('no-cache');
  });

  it.each([
    ['/plain', {}, 'MISS HIT', 'no-cache', undefined],
    ['/plain', as('ann'), 'MISS HIT', 'private, no-cache', undefined],
    ['/profile', {}, 'MISS HIT', 'public, max-age=5', undefined],
    ['/client', {}, 'BYPASS BYPASS', 'private, max-age=30', 'Authorization, Cookie'],
    ['/none', {}, 'BYPASS BYPASS', 'no-store', undefined],
    ['/any', {}, 'MISS HIT', 'public, max-age=30', 'Authorization, Cookie'],
    ['/any', as('ann'), 'MISS HIT', 'private, max-age=30', 'Authorization, Cookie'],
    ['/any', withHeaders({ cookie: 'a=1' }), 'BYPASS BYPASS', 'private, no-cache', undefined],
    ['/any-shared', {}, 'MISS HIT', 'public, max-age=60, stale-while-revalidate=5', 'x-a'],
    ['/any-error', {}, 'MISS MISS', 'no-cache', undefined],
    ['/any-authorized', as('ann'), 'MISS HIT', 'private, max-age=60', undefined],
    ['/any-guarded', {}, 'MISS HIT', 'private, max-age=60', undefined],
    ['/own', {}, 'MISS HIT', 'public, s-maxage=600, max-age=5', undefined],
    ['/own', as('ann'), 'MISS HIT', 'private, max-age=5', undefined],
  ])('tells clients how to keep %s for %j', async (path, call, marks, control, vary) => {
    const app = await start();
    const replies = [await app.send(path, call), await app.send(path, call)];
    expect(replies.map(({ headers }) => headers['x-cache']).join(' ')).toBe(marks);
    for (const { headers } of replies)
      expect([headers['cache-control'], headers.vary]).toEqual([control, vary]);
  });

  it("is private for a user even when a visitor's request stored it as public", async () => {
    const app = await start();
    await app.send('/profile');
    expect((await app.send('/profile', as('ann'))).headers).toMatchObject({
      'x-cache': 'HIT',
      'cache-control': 'private, max-age=5',
    });
  });

  it('is never public with a cookie that session middleware adds late', async () => {
    const secret = 'a secret of at least thirty-two characters';
    const app = await start(
      {},
      {
        async main(nest) {
          if (platform === 'express')
            return nest.use(require('express-session')({ secret, resave: false, saveUninitialized: false }));
          await nest.register(require('@fastify/cookie'));
          await nest.register(require('@fastify/session'), {
            secret,
            saveUninitialized: false,
            cookie: { secure: false },
          });
        },
      },
    );
    const { headers } = await app.send('/any-session');
    expect([headers['set-cookie']?.length, headers['cache-control']]).toEqual([1, 'private, max-age=60']);
  });
});

describe('start-up', () => {
  function startWith(decorator: MethodDecorator, cache?: object) {
    @Controller()
    class Shop {
      @Get() @decorator list() {}
    }
    return startApp('express', { controllers: [Shop], mvc: { cache } });
  }

  it.each([
    [{ profile: 'toString' }, 'there is no profile "toString"'],
    [{ duration: 0 }, 'duration must be a number of seconds above zero'],
    [{ duration: '60' }, 'duration must be a number of seconds above zero'],
    [{ ttl: 60 }, 'there is no option "ttl"'],
    [{ location: 'proxy' }, "location must be 'server', 'client', 'any' or 'none'"],
    [{ varyByQuery: 'page;size' }, 'varyByQuery must be a list of query keys'],
    [{ varyByHeader: ['A, B'] }, 'varyByHeader must be a list of header names'],
    [{ varyByCustom: 'browser' }, 'varyByCustom must be a function'],
    [{ tags: [undefined] }, 'tags must be tags'],
    [{ holes: { name: 'x' } }, 'holes must be an object with a function'],
  ])('refuses @OutputCache(%j)', async (options: any, problem) => {
    await expect(startWith(OutputCache(options))).rejects.toThrow(`Shop.list (@OutputCache): ${problem}`);
  });

  it('refuses an eviction without tags, and wrong module options', async () => {
    await expect(startWith(EvictOutputCache({ tags: [] }))).rejects.toThrow(
      'Shop.list (@EvictOutputCache): give tags',
    );
    await expect(startWith(OutputCache(), { enabled: 'false' })).rejects.toThrow(
      'cache: enabled must be true or false',
    );
    await expect(startWith(OutputCache(), { profiles: { unused: { duration: -1 } } })).rejects.toThrow(
      'cache.profiles.unused: duration',
    );
  });
});
