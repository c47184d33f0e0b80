import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Param, Post, Req, RequestTimeoutException, UseInterceptors } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import express from 'express';
import fc from 'fast-check';
import {
  EvictOutputCache,
  MvcModule,
  type MvcStore,
  OutputCache,
  OutputCacheControl,
  OutputCacheService,
} from 'nestjs-mvc-kit';
import { tap, throwError, timeout } from 'rxjs';
import { expect, onTestFinished } from 'vitest';
import { PLATFORMS, send } from '../support/app.js';
import { seeded } from '../support/property.js';
import { login } from './support.js';

/** The stores of two instances, and a way to make them lose something. */
export interface Backend {
  stores: [MvcStore, MvcStore];
  lose(choice: number): unknown;
}

const instance = fc.constantFrom(0, 1);
const read = fc.record({
  kind: fc.constant('read' as const),
  instance,
  mount: fc.constantFrom('/north', '/north', '/north', '/south'),
  user: fc.constantFrom('', 'ida', 'ode'),
  handler: fc.constantFrom('quick', 'quick', 'quick', 'slow', 'slow', 'failing'),
});
const write = fc.record({
  kind: fc.constantFrom('decorated' as const, 'manual' as const, 'late' as const),
  instance,
});
const other = fc.record({ kind: fc.constantFrom('release' as const, 'lose' as const), choice: fc.nat(100) });
const step = fc.oneof(
  { arbitrary: read, weight: 6 },
  { arbitrary: write, weight: 2 },
  { arbitrary: other, weight: 3 },
);
const scenario = fc.record({
  route: fc.constantFrom('own', 'shared', 'tagged', 'fragment', 'stale'),
  steps: fc.array(step, { minLength: 10, maxLength: 24 }),
});

/**
 * Interleaves reads, writes, evictions and losses on an Express and a Fastify app that share a store. Every response
 * must be its caller's, from data no older than the last eviction that had finished when it was asked for.
 */
export async function checkCacheModel({ stores, lose }: Backend, numRuns: number) {
  const versions = new Map<string, number>();
  /** What lets each waiting handler go on. */
  const held: (() => void)[] = [];
  let isHolding = true;
  let onHeld = () => {};
  let onEvicted = () => {};
  const hold = () =>
    new Promise<void>((resolve) => {
      if (!isHolding) return resolve();
      held.push(resolve);
      onHeld();
    });

  async function readItem(request: any) {
    const version = versions.get(request.params.id);
    if (request.headers['x-handler'] === 'slow') await hold();
    if (request.headers['x-handler'] === 'failing') throw new Error('failing');
    return { id: request.params.id, version };
  }
  const raise = (id: string) => versions.set(id, versions.get(id)! + 1).get(id)!;
  const mountOf = (request: any) => (request.raw ?? request).baseUrl;
  const tags = ({ request }: any) => `item:${request.params.id}`;
  const renewToken = {
    intercept: (context: any, next: any) => {
      const [request, response] = context.getArgs();
      return next.handle().pipe(tap(() => request.user && response.header('X-Token', request.user.id)));
    },
  };
  const giveUp = {
    intercept: (_context: any, next: any) =>
      next.handle().pipe(timeout({ first: 1, with: () => throwError(() => new RequestTimeoutException()) })),
  };
  let lateWrite: Promise<void>;

  @Controller()
  @UseInterceptors(renewToken)
  class Items {
    constructor(
      private readonly cache: OutputCacheService,
      private readonly control: OutputCacheControl,
    ) {}

    @Get('own/:id') @OutputCache({ tags }) async own(@Req() request: any) {
      return { ...(await readItem(request)), mount: mountOf(request), user: request.user?.id ?? '' };
    }
    @Get('shared/:id') @OutputCache({ tags, shared: true }) async shared(@Req() request: any) {
      return { ...(await readItem(request)), mount: mountOf(request) };
    }
    @Get('stale/:id') @OutputCache({ tags, duration: 0.001, staleWhileRevalidate: 60 }) stale(
      @Req() request: any,
    ) {
      return this.own(request);
    }
    @Get('tagged/:id') @OutputCache({ shared: true }) async tagged(@Req() request: any) {
      const item = await this.shared(request);
      this.control.tag(tags({ request }));
      return item;
    }
    @Get('fragment/:id') async fragment(@Req() request: any) {
      const item = await readItem(request);
      return {
        ...(await this.cache.fragment(item.id, { tags: [tags({ request })] }, () => item)),
        mount: mountOf(request),
      };
    }

    @Post('decorated/:id') @EvictOutputCache({ tags }) decorated(@Param('id') id: string) {
      return raise(id);
    }
    @Post('manual/:id') async manual(@Param('id') id: string) {
      const version = raise(id);
      await this.cache.evictByTag(`item:${id}`);
      return version;
    }
    @Post('late/:id') @UseInterceptors(giveUp) @EvictOutputCache({ tags }) async late(
      @Param('id') id: string,
    ) {
      await lateWrite;
      raise(id);
    }
  }

  const urls = await Promise.all(
    PLATFORMS.map(async (platform, index) => {
      const store = stores[index]!;
      const evict = async (list: string[]) => (await store.evict(list), onEvicted());
      const observed = new Proxy(store, {
        get: (target: any, name) => (name === 'evict' ? evict : target[name]?.bind(target)),
      });
      const cache = { lockTimeoutMs: 30, storeTimeoutMs: 10_000 };
      const module = await Test.createTestingModule({
        imports: [MvcModule.forRoot({ store: observed, cache })],
        controllers: [Items],
        providers: [login],
      }).compile();
      const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
      const nest = await module.createNestApplication(adapter, { logger: false }).init();
      const inner = nest.getHttpAdapter().getInstance();
      await inner.ready?.();
      const server = express()
        .use(['/north', '/south'], inner.routing ?? inner)
        .listen(0, '127.0.0.1');
      await once(server, 'listening');
      onTestFinished(() => (server.close().closeAllConnections(), nest.close()));
      return `http://127.0.0.1:${(server.address() as any).port}`;
    }),
  );

  let hits = 0;
  const property = fc.asyncProperty(scenario, async ({ route, steps }) => {
    const id = `n${versions.size}`;
    versions.set(id, 0);
    isHolding = true;
    let oldestAllowed = 0;
    const problems: string[] = [];
    const reads: Promise<unknown>[] = [];

    async function check(instance: number, mount: string, user: string, handler: string) {
      const oldest = oldestAllowed;
      const headers = { host: 'shop.test', 'x-handler': handler, ...(user && { 'x-user': user }) };
      const reply = await send(urls[instance]!, `${mount}/${route}/${id}`, { headers });
      if (reply.status === 500 && handler === 'failing') return;
      if (reply.headers['x-cache'] === 'HIT') hits++;
      const { body } = reply;
      const isOwn = body.id === id && body.mount === mount && (body.user ?? user) === user;
      if (!isOwn || (reply.headers['x-token'] ?? '') !== user || !(body.version >= oldest))
        problems.push(
          `"${user}" at ${mount}, after version ${oldest}, got ${reply.text} and token ${reply.headers['x-token']}`,
        );
    }

    for (const step of steps) {
      if (step.kind === 'read') {
        const reading = check(step.instance, step.mount, step.user, step.handler);
        reads.push(reading);
        await Promise.race([reading, new Promise<void>((resolve) => (onHeld = resolve))]);
      } else if (step.kind === 'lose') {
        await lose(step.choice);
      } else if (step.kind === 'release') {
        held.splice(step.choice % (held.length || 1), 1)[0]?.();
        await sleep(3);
      } else if ('instance' in step) {
        let mayWrite!: () => void;
        lateWrite = new Promise((resolve) => (mayWrite = resolve));
        const { status } = await send(urls[step.instance]!, `/north/${step.kind}/${id}`, { method: 'POST' });
        expect(status).toBe(step.kind === 'late' ? 408 : 201);
        if (step.kind === 'late') {
          await check(step.instance, '/north', '', 'quick');
          await new Promise<void>((resolve) => ((onEvicted = resolve), mayWrite()));
        }
        oldestAllowed = versions.get(id)!;
      }
    }
    isHolding = false;
    for (const release of held.splice(0)) release();
    await Promise.all(reads);
    for (const user of ['', 'ida', 'ode']) await check(0, '/north', user, 'quick');
    expect(problems).toEqual([]);
  });
  await fc.assert(property, { ...seeded(numRuns), endOnFailure: true });
  expect(hits).toBeGreaterThan(numRuns);
}
