import { once } from 'node:events';
import { connect } from 'node:http2';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Headers, Param, Put, Res } from '@nestjs/common';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { EvictOutputCache, MvcMemoryStore, MvcModule, OutputCache } from 'nestjs-mvc-kit';
import { expect, it, onTestFinished, vi } from 'vitest';
import { remote } from './support.js';

it('stores, serves and refreshes a response over HTTP/2', async () => {
  let runs = 0;

  @Controller()
  class Pages {
    @Get()
    @OutputCache({ duration: 10, staleWhileRevalidate: 60 })
    page(@Headers('x-a') a: string) {
      return `${a} ${++runs}`;
    }
  }

  const module = await Test.createTestingModule({
    imports: [MvcModule.forRoot()],
    controllers: [Pages],
  }).compile();
  const app = module.createNestApplication(new FastifyAdapter({ http2: true }), { logger: false });
  await app.listen(0, '127.0.0.1');
  const session = connect(await app.getUrl());
  onTestFinished(async () => {
    vi.useRealTimers();
    session.destroy();
    await app.close();
  });
  const get = async () => {
    const stream = session.request({ ':path': '/', 'x-a': 'run' });
    const [headers] = await once(stream, 'response');
    return `${headers['x-cache']} ${await text(stream)}`;
  };

  expect([await get(), await get()]).toEqual(['MISS run 1', 'HIT run 1']);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 11_000 });
  expect(await get()).toBe('HIT run 1');
  await vi.waitFor(async () => expect(await get()).toBe('HIT run 2'), 10_000);
});

it('sends no head over HTTP/2 before the eviction is done', async () => {
  let price = 0;

  @Controller()
  class Prices {
    @Get() @OutputCache({ tags: 'price' }) show() {
      return price;
    }
    @Put(':status') @EvictOutputCache({ tags: 'price' }) raise(
      @Param('status') status: string,
      @Res({ passthrough: true }) reply: any,
    ) {
      reply.status(Number(status)).header('X-Price', `${++price}`);
      return status === '200' ? 'raised' : undefined;
    }
  }

  const store = remote(new MvcMemoryStore(), (method) => method === 'evict' && sleep(50));
  const module = await Test.createTestingModule({
    imports: [MvcModule.forRoot({ store })],
    controllers: [Prices],
  }).compile();
  const app = module.createNestApplication(new FastifyAdapter({ http2: true }), { logger: false });
  await app.listen(0, '127.0.0.1');
  const session = connect(await app.getUrl());
  onTestFinished(() => (session.destroy(), app.close()));
  const get = () => text(session.request({ ':path': '/' }));

  for (const status of [204, 205, 303, 200]) {
    await get();
    const write = session.request({ ':method': 'PUT', ':path': `/${status}` }, { endStream: true });
    const [headers] = await once(write, 'response');
    expect([headers[':status'], headers['x-price'], await get()]).toEqual([status, `${price}`, `${price}`]);
    expect(await text(write)).toBe(status === 200 ? 'raised' : '');
  }
});
