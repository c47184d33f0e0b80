import { Controller, Get, Logger, Module, Post, Scope } from '@nestjs/common';
import { APP_INTERCEPTOR, NestFactory } from '@nestjs/core';
import { GuardsContextCreator } from '@nestjs/core/guards/guards-context-creator.js';
import { InterceptorsConsumer } from '@nestjs/core/interceptors/interceptors-consumer.js';
import { RouteConflictDetector } from '@nestjs/core/router/route-conflict-detector.js';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';
import { RouterExplorer } from '@nestjs/core/router/router-explorer.js';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import {
  AcceptAjax,
  AjaxOnly,
  AllowAnonymous,
  Authorize,
  EvictOutputCache,
  FromQuery,
  json,
  MvcModule,
  NoOutputCache,
  OutputCache,
  view,
  WhenHeader,
} from 'nestjs-mvc-kit';
import { createActionInvoker } from 'nestjs-mvc-kit/testing';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ANN, as, ErrorLog, withLogin, Wrapped } from '../authorization/support.js';
import { type Call, type Platform, PLATFORMS, send, startApp, useApp } from '../support/app.js';

const FALLBACK = { authorization: { fallback: true } };
const LOST_METADATA = 'something has replaced this method with a function that lacks its metadata';

const bare = (method: any) =>
  function (this: unknown, ...args: unknown[]) {
    return method.apply(this, args);
  };

function copying(method: any) {
  const wrapper = bare(method);
  for (const key of Reflect.getMetadataKeys(method))
    Reflect.defineMetadata(key, Reflect.getMetadata(key, method), wrapper);
  return wrapper;
}

function shopController() {
  @Controller()
  class ShopController {
    @Get('unmarked') unmarked() {
      return 'for any user';
    }
    @Get('own') @Authorize(({ user, args }) => args.get('id') === user.id) own(@FromQuery('id') id: number) {
      return { id };
    }
    @Get('cached') @AllowAnonymous() @OutputCache() cached() {
      return json('fresh');
    }
    @Get('open') @AllowAnonymous() open() {
      return 'open';
    }
  }
  return ShopController;
}

async function startShop(platform: Platform, options: object = {}) {
  const ShopController = shopController();
  @Module({ imports: [MvcModule.forRoot(FALLBACK)], controllers: [ShopController] })
  class AppModule {}
  const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
  const logger = new ErrorLog();
  const nest = await NestFactory.create(AppModule, adapter, { logger, abortOnError: false, ...options });
  withLogin(nest);
  await nest.listen(0, '127.0.0.1');
  onTestFinished(() => nest.close());
  const url = await nest.getUrl();
  return { nest, ShopController, logger, send: (path: string, call?: Call) => send(url, path, call) };
}

async function expectToWork(app: Awaited<ReturnType<typeof startShop>>) {
  const statusOf = async (path: string, user?: object) =>
    (await app.send(path, { headers: as(user) })).status;
  expect([await statusOf('/unmarked'), await statusOf('/unmarked', ANN), await statusOf('/open')]).toEqual([
    401, 200, 200,
  ]);
  expect([await statusOf('/own?id=2', ANN), await statusOf('/own?id=1', ANN)]).toEqual([403, 200]);
  await app.send('/cached');
  expect((await app.send('/cached')).headers['x-cache']).toBe('HIT');
  const reply = await createActionInvoker(app.nest)(app.ShopController, 'own', {
    user: ANN,
    query: { id: 1 },
  });
  expect(reply.args.get('id')).toBe(1);
}

/** Wraps a controller's methods anew on each read, or just once. */
function instrumented(wrap: (method: any) => any, isRemembered = false) {
  const instanceDecorator = (instance: any) => {
    if (instance?.constructor?.name !== 'ShopController') return instance;
    const made = new Map();
    return new Proxy(instance, {
      get(target, key) {
        if (key === 'constructor' || typeof target[key] !== 'function') return target[key];
        if (!isRemembered || !made.has(key)) made.set(key, wrap(target[key]));
        return made.get(key);
      },
    });
  };
  return { instrument: { instanceDecorator } };
}

/** Wraps each handler where Sentry and OpenTelemetry do. */
function traceHandlers(wrap: (method: any) => any) {
  const { create } = RouterExecutionContext.prototype;
  vi.spyOn(RouterExecutionContext.prototype, 'create').mockImplementation(function (
    this: any,
    instance,
    handler,
    ...rest
  ) {
    return create.call(this, instance, wrap(handler), ...rest);
  });
}

afterEach(() => vi.restoreAllMocks());

describe.each(PLATFORMS)('under a tracer on %s', (platform) => {
  it('works where the wrapper that Nest gets has the metadata, though not the name', async () => {
    traceHandlers(copying);
    await expectToWork(await startShop(platform));
  });

  it('works under an instanceDecorator that makes a new wrapper for each read', async () => {
    await expectToWork(await startShop(platform, instrumented(copying)));
  });

  it('works under an instanceDecorator that keeps wrappers without metadata', async () => {
    await expectToWork(await startShop(platform, instrumented(bare, true)));
  });

  it('stops start-up where each read gives a new wrapper without metadata', async () => {
    await expect(startShop(platform, instrumented(bare))).rejects.toThrow(
      `ShopController.unmarked: ${LOST_METADATA}`,
    );
  });

  it('refuses protected requests, with the true cause, where the metadata is lost after start-up', async () => {
    traceHandlers(bare);
    const app = await startShop(platform);
    for (const path of ['/unmarked', '/own?id=1'])
      expect((await app.send(path, { headers: as(ANN) })).status).toBe(500);
    expect(app.logger.errors).toEqual([
      expect.stringContaining(`ShopController.unmarked: ${LOST_METADATA}`),
      expect.stringContaining(`ShopController.own: ${LOST_METADATA}`),
    ]);
  });

  it('stops start-up where routes reach the adapter without their metadata', async () => {
    vi.spyOn(RouterExplorer.prototype as any, 'copyMetadataToCallback').mockReturnValue(undefined);
    await expect(startShop(platform)).rejects.toThrow(
      'ShopController.unmarked: its route did not reach the HTTP adapter',
    );
  });

  it('stops start-up where Nest ignores the guard that is added to a handler', async () => {
    vi.spyOn(GuardsContextCreator.prototype, 'reflectMethodMetadata').mockReturnValue([]);
    await expect(startShop(platform)).rejects.toThrow('ShopController.unmarked: Nest does not run the guard');
  });

  it('refuses a write whose eviction a request-scoped controller would lose', async () => {
    @Controller({ scope: Scope.REQUEST })
    class RebindingController {
      constructor() {
        this.write = this.write.bind(this);
      }
      @Post() @EvictOutputCache({ tags: ['stock'] }) write() {}
    }
    const logger = new ErrorLog();
    const app = await startApp(platform, { controllers: [RebindingController], nest: { logger } });
    onTestFinished(app.close);
    expect((await app.send('/', { method: 'POST' })).status).toBe(500);
    expect(logger.errors[0]).toContain(LOST_METADATA);
  });
});

describe.each(PLATFORMS)('under a decorator that replaces the method, on %s', (platform) => {
  @Controller()
  @OutputCache({ tags: ['stock'] })
  class StockController {
    @Get('stock') read() {}
    @Post('stock') @Wrapped() @EvictOutputCache({ tags: ['stock'] }) write() {}
    @Get('live') @Wrapped() @NoOutputCache() live() {}
    @Get('public') @Wrapped() @OutputCache({ location: 'any', duration: 7 }) shared() {}
    @Get('part') @Wrapped() @AjaxOnly() part() {}
    @Get('page') @Wrapped() @AcceptAjax() page() {
      return view('page', { title: 'Stock' });
    }
    @Get('chosen') @Wrapped() @WhenHeader('x-compact') compact() {
      return 'compact';
    }
    @Get('chosen') full() {
      return 'full';
    }
  }
  const app = useApp(platform, { controllers: [StockController] });

  it('keeps what the cache decorators say', async () => {
    const cacheOf = async (path: string) => (await app.send(path)).headers['x-cache'];
    expect([await cacheOf('/stock'), await cacheOf('/stock')]).toEqual(['MISS', 'HIT']);
    await app.send('/stock', { method: 'POST' });
    expect([await cacheOf('/stock'), await cacheOf('/live')]).toEqual(['MISS', 'BYPASS']);
    expect((await app.send('/public')).headers['cache-control']).toContain('max-age=7');
  });

  it('keeps what the ajax decorators and selectors say', async () => {
    expect((await app.send('/part')).status).toBe(404);
    expect((await app.send('/page', { headers: { accept: 'application/json' } })).body).toEqual({
      title: 'Stock',
    });
    expect((await app.send('/chosen')).text).toBe('full');
    expect((await app.send('/chosen', { headers: { 'x-compact': '1' } })).text).toBe('compact');
  });
});

describe('start-up', () => {
  it('warns of @Authorize on a method that has no route', async () => {
    class RefundService {
      @Authorize({ roles: ['admin'] }) refund() {}
    }
    const warn = vi.spyOn(Logger.prototype, 'warn').mockReturnValue();
    await (await startApp('express', { providers: [RefundService] })).close();
    expect(warn.mock.calls).toEqual([
      ['RefundService.refund: @Authorize checks no call of a method that has no route.'],
    ]);
  });

  it("leaves Nest's classes alone, unless the app has both selectors and a routeConflictPolicy", async () => {
    const members = () =>
      [InterceptorsConsumer, InterceptorsConsumer.prototype, RouteConflictDetector].map((owner) =>
        Reflect.ownKeys(owner).map((key) => Object.getOwnPropertyDescriptor(owner, key)!.value),
      );
    @Controller()
    class SelectiveController {
      @Get() @WhenHeader('x-a') read() {}
    }
    const before = members();
    const providers = [{ provide: APP_INTERCEPTOR, useValue: { intercept: (_, next) => next.handle() } }];
    const nest = { routeConflictPolicy: { duplicate: 'error' as const } };
    await (await startApp('express', { controllers: [SelectiveController], providers })).close();
    await (await startApp('express', { controllers: [shopController()], providers, nest })).close();
    expect(members()).toEqual(before);
    await (await startApp('express', { controllers: [SelectiveController], nest })).close();
    expect(members()).not.toEqual(before);
  });
});
