import { request as httpRequest } from 'node:http';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  BadRequestException,
  Controller,
  Get,
  Injectable,
  Param,
  Post,
  RequestTimeoutException,
  Res,
  StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import {
  BindResource,
  CacheControl,
  EvictOutputCache,
  FromRoute,
  Int,
  MvcMemoryStore,
  type MvcStore,
  notFound,
  OutputCache,
  OutputCacheControl,
  OutputCacheService,
  redirect,
} from 'nestjs-mvc-kit';
import { concatMap, from, throwError, timeout } from 'rxjs';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { type AppSetup, PLATFORMS } from '../support/app.js';
import { as, Gate, open, recordingLogger, remote } from './support.js';

const POST = { method: 'POST' };

let gate: Gate;
let version = 1;
beforeEach(() => void ([gate, version] = [new Gate(), 1]));

async function readSlowly() {
  const read = { version };
  await gate.pass();
  return read;
}

@Injectable()
class SlowLoader {
  load = readSlowly;
}

const commitLater = concatMap(async (value) => (await gate.pass(), version++, value));

const impatient = UseInterceptors({
  intercept: (_context, next) =>
    next.handle().pipe(timeout({ first: 5, with: () => throwError(() => new RequestTimeoutException()) })),
});

async function writeSlowly() {
  await gate.pass();
  version++;
}

@Controller()
class Orders {
  constructor(
    private readonly cache: OutputCacheControl,
    private readonly fragments: OutputCacheService,
  ) {}

  @Get('uncached') async uncached() {
    const read = await readSlowly();
    return this.fragments.fragment('part', { tags: ['fixed'] }, () => read);
  }

  @Get('orders') @OutputCache({ tags: ['orders'] }) list() {
    return { version };
  }
  @Get('other') @OutputCache({ profile: 'tagged', tags: 'own' }) other() {
    return { version };
  }

  @Get('orders/:id')
  @OutputCache({ tags: ['orders', ({ args }) => `order:${args.get('id')}`] })
  show(@FromRoute('id', { type: Int }) id: number, @CacheControl() cache: OutputCacheControl) {
    cache.tag(`customer:${id % 2}`);
    return { version };
  }

  @Get('slow') @OutputCache({ tags: ['fixed'] }) async slow() {
    const read = await readSlowly();
    this.cache.tag('added');
    return read;
  }
  @Get('loaded/:id') @OutputCache({ tags: ['fixed'] }) loaded(@BindResource(SlowLoader, 'id') order: object) {
    return order;
  }
  @Get('untagged') @OutputCache({ tags: () => undefined as never }) untagged() {}

  @Post('orders/:id') @EvictOutputCache({ tags: ({ args }) => `order:${args.get('id')}` }) update(
    @FromRoute('id', { type: Int }) _id: number,
  ) {
    version++;
  }

  @Post('commit')
  @EvictOutputCache({ tags: ['orders'] })
  @UseInterceptors({ intercept: (_context, next) => next.handle().pipe(commitLater) })
  commit() {}
}

@Controller('write')
@EvictOutputCache({ tags: ['orders'] })
class Writes {
  @Get() read() {}
  @Post('json') json() {
    return { version: ++version };
  }
  @Post('redirect') redirect() {
    version++;
    return redirect('/orders');
  }
  @Post('own') own(@Res() res: any) {
    setTimeout(() => res.send({ version: ++version }), 5);
  }
  @Post('unsendable') unsendable() {
    return { version: BigInt(++version) };
  }
  @Post('slow') async slow() {
    await gate.pass();
    version++;
  }
  @Post('late/promise') @impatient latePromise() {
    return writeSlowly();
  }
  @Post('late/observable') @impatient lateObservable() {
    return from(writeSlowly());
  }
  @Post('late/header') @impatient async lateHeader(@Res({ passthrough: true }) res: any) {
    await writeSlowly();
    res.header('X-Written', 'yes');
  }
  @Post('refused')
  @UseInterceptors({
    intercept: (_context, next) =>
      next.handle().pipe(concatMap(() => Promise.reject(new BadRequestException()))),
  })
  refused() {
    version++;
  }
  @Post('stream') stream() {
    return new StreamableFile(Readable.from([`${++version}`]), { length: 1 });
  }
  @Post('throws') throws() {
    throw new BadRequestException();
  }
  @Post('not-found') notFound() {
    return notFound();
  }
  @Post('status/:code') status(@Param('code') code: string, @Res({ passthrough: true }) res: any) {
    res.status(Number(code));
  }
}

describe.each(PLATFORMS)('eviction on %s', (platform) => {
  async function start(store?: MvcStore, setup: AppSetup = {}) {
    const mvc = { store, cache: { profiles: { tagged: { tags: ['profiled'] } } } };
    const app = await open(platform, {
      controllers: [Orders, Writes],
      providers: [SlowLoader],
      mvc,
      ...setup,
    });
    return { ...app, cache: app.nest.get(OutputCacheService) };
  }

  const REQUESTS: Parameters<Awaited<ReturnType<typeof open>>['marks']> = [
    '/orders',
    ['/orders?page=2', as('ann')],
    '/orders/01',
    ['/orders/2', as('7')],
    '/other',
  ];

  it.each<[string, (cache: OutputCacheService) => Promise<void>, string]>([
    ['a fixed tag', (cache) => cache.evictByTag('orders'), 'MISS MISS MISS MISS HIT'],
    ['a tag from a bound argument', (cache) => cache.evictByTag('order:1'), 'HIT HIT MISS HIT HIT'],
    ['a tag added in the action', (cache) => cache.evictByTag('customer:0'), 'HIT HIT HIT MISS HIT'],
    [
      "a profile's tag, and another",
      (cache) => cache.evictByTag('profiled', 'order:2'),
      'HIT HIT HIT MISS MISS',
    ],
    ['a path', (cache) => cache.evictByPath('/orders'), 'MISS MISS HIT HIT HIT'],
    [
      'a path in another spelling',
      (cache) => cache.evictByPath('https://a.test/Orders/%32/?a=1'),
      'HIT HIT HIT MISS HIT',
    ],
    ['an action', (cache) => cache.evictByAction(Orders, 'show'), 'HIT HIT MISS MISS HIT'],
    ['a user', (cache) => cache.evictByUser(7), 'HIT HIT HIT MISS HIT'],
    [
      'a tag that looks like something else',
      (cache) => cache.evictByTag('ann', 'user:ann', '/orders', 'Orders.show'),
      'HIT HIT HIT HIT HIT',
    ],
  ])('by %s', async (_name, evict, marks) => {
    const app = await start();
    await app.marks(...REQUESTS);
    await evict(app.cache);
    expect(await app.marks(...REQUESTS)).toBe(marks);
    expect(await app.marks(...REQUESTS)).toBe('HIT HIT HIT HIT HIT');
  });

  it('refuses a tag that is no text, and an unknown action', async () => {
    const app = await start();
    await expect(app.cache.evictByTag(undefined as never)).rejects.toThrow('must be a string, not undefined');
    await expect(app.cache.evictByAction(Orders, 'lisst' as never)).rejects.toThrow('one of its methods');
    expect((await app.send('/untagged')).status).toBe(500);
  });

  it.each<[string, string, (cache: OutputCacheService) => Promise<void>]>([
    ['its tag', '/slow', (cache) => cache.evictByTag('fixed')],
    ['a tag that it adds afterwards', '/slow', (cache) => cache.evictByTag('added')],
    ['its path', '/slow', (cache) => cache.evictByPath('/slow')],
    ['its action', '/slow', (cache) => cache.evictByAction(Orders, 'slow')],
    ['its user', '/slow', (cache) => cache.evictByUser('ann')],
    ['the tag of its fragment, in an uncached action', '/uncached', (cache) => cache.evictByTag('fixed')],
    ['its tag, while a loader was reading', '/loaded/1', (cache) => cache.evictByTag('fixed')],
  ])('never serves a response begun before the eviction of %s', async (_name, path, evict) => {
    const app = await start();
    const first = app.send(path, as('ann'));
    await gate.reached();
    version++;
    await evict(app.cache);
    gate.open();
    expect([(await first).body, (await app.send(path, as('ann'))).body]).toEqual([
      { version: 1 },
      { version: 2 },
    ]);
  });

  it('times a fragment from its own request, once the app has made one', async () => {
    const app = await start();
    await app.cache.fragment('first', {}, () => '');
    const outdated = app.send('/uncached');
    await gate.reached();
    version++;
    await app.cache.evictByTag('fixed');
    const [held, fresh] = [gate, (gate = new Gate())];
    fresh.open();
    expect((await app.send('/uncached')).body).toEqual({ version: 2 });
    version++;
    expect((await app.send('/uncached')).body).toEqual({ version: 2 });
    await app.cache.evictByTag('fixed');
    held.open();
    await outdated;
    expect((await app.send('/uncached')).body).toEqual({ version: 3 });
  });

  describe('@EvictOutputCache', () => {
    it.each(['promise', 'observable', 'header'])(
      'evicts for a write (%s) that outlasts a timeout',
      async (kind) => {
        const app = await start();
        expect((await app.send(`/write/late/${kind}`, POST)).status).toBe(408);
        expect(await app.marks('/orders', '/orders')).toBe('MISS HIT');
        gate.open();
        expect((await app.send('/orders')).body).toEqual({ version: 2 });
      },
    );

    it.each([
      ['json', 201],
      ['redirect', 302],
      ['own', 201],
      ['unsendable', 500],
      ['refused', 400],
      ['stream', 201],
    ])('has evicted by the time a write (%s) is answered, even with a slow store', async (kind, status) => {
      const store = remote(new MvcMemoryStore(), (method) => (method === 'evict' ? sleep(50) : undefined));
      const app = await start(store);
      expect(await app.marks('/orders', '/orders')).toBe('MISS HIT');
      expect((await app.send(`/write/${kind}`, POST)).status).toBe(status);
      expect((await app.send('/orders')).body).toEqual({ version: 2 });
    });

    it('evicts after ten minutes for a write that never ends', async () => {
      const app = await start();
      vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
      onTestFinished(() => void vi.useRealTimers());
      await app.send('/write/late/observable', POST);
      expect(await app.marks('/orders', '/orders')).toBe('MISS HIT');
      vi.advanceTimersByTime(600_000);
      expect(await app.marks('/orders')).toBe('MISS');
    });

    it('takes tags from bound arguments', async () => {
      const app = await start();
      await app.marks('/orders/1', '/orders/2', ['/orders/01', POST]);
      expect(await app.marks('/orders/1', '/orders/2')).toBe('MISS HIT');
    });

    it("evicts nothing for a failed write, or for a GET under the class's decorator", async () => {
      const app = await start();
      await app.marks('/orders', '/write');
      for (const kind of ['throws', 'not-found', 'status/409', 'status/503'])
        await app.send(`/write/${kind}`, POST);
      expect(await app.marks('/orders')).toBe('HIT');
    });

    it("waits for an interceptor of the app's to commit", async () => {
      const app = await start();
      const writing = app.send('/commit', POST);
      await gate.reached();
      await app.send('/orders');
      gate.open();
      await writing;
      expect((await app.send('/orders')).body).toEqual({ version: 2 });
    });

    it('evicts although the client has gone', async () => {
      const app = await start();
      const writing = httpRequest(`${app.url}/write/slow`, POST)
        .on('error', () => undefined)
        .end();
      await gate.reached();
      writing.destroy();
      await app.marks('/orders', '/orders');
      gate.open();
      expect((await app.send('/orders')).body).toEqual({ version: 2 });
    });
  });

  describe('when the store fails', () => {
    async function startFailing() {
      const logger = recordingLogger();
      const state = { fault: undefined as ((method: string) => unknown) | undefined, calls: 0 };
      const store = remote(new MvcMemoryStore(), (method) => (state.calls++, state.fault?.(method)));
      const app = await start(store, {
        nest: { logger },
        mvc: { store, cache: { storeTimeoutMs: 100, profiles: { tagged: {} } } },
      });
      return { app, state, lines: logger.lines };
    }
    const refuse = () => Promise.reject(new Error('refused'));

    it.each([
      ['refuses', refuse],
      ['hangs', () => new Promise(() => {})],
    ])('handlers answer while it %s, with one log line for each outage', async (_name, fault) => {
      const { app, state, lines } = await startFailing();
      expect(await app.marks('/orders', '/orders')).toBe('MISS HIT');
      for (const outage of [1, 2]) {
        state.fault = fault;
        expect(await app.marks('/orders', '/orders', '/other')).toBe('BYPASS BYPASS BYPASS');
        expect(await app.cache.fragment('part', {}, () => `made ${outage}`)).toBe(`made ${outage}`);
        state.fault = undefined;
        expect(await app.marks('/orders')).toBe('HIT');
        expect(lines).toEqual(Array(outage).fill(expect.stringMatching(/^warn Cannot read the store/)));
      }
    });

    it('only one caller at a time asks a store that hangs', async () => {
      const { app, state } = await startFailing();
      state.fault = () => new Promise(() => {});
      await app.send('/orders');
      await Promise.all(Array.from({ length: 20 }, () => app.cache.fragment('part', {}, () => '')));
      expect(state.calls).toBe(2);
    });

    it('a store that takes no writes still serves its hits, with one log line', async () => {
      const { app, state, lines } = await startFailing();
      await app.marks('/orders', '/orders');
      state.fault = (method) => method !== 'get' && refuse();
      expect(await app.marks('/other', '/orders', '/other', '/orders')).toBe('MISS HIT MISS HIT');
      expect(lines).toEqual([expect.stringMatching(/^warn Cannot write the store/)]);
    });

    it('an eviction rejects, and that of a write is logged each time', async () => {
      const { app, state, lines } = await startFailing();
      state.fault = refuse;
      await expect(app.cache.evictByTag('orders')).rejects.toThrow('refused');
      for (const expected of [2, 3])
        expect((await app.send('/write/json', POST)).body).toEqual({ version: expected });
      expect(lines).toEqual(
        Array(2).fill(expect.stringMatching(/^error Writes.json could not evict \["orders"\].*refused/)),
      );
    });
  });
});
