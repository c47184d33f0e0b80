import { Controller, Get, Inject, Injectable, Module, Post, Scope } from '@nestjs/common';
import { ContextIdFactory, LazyModuleLoader, NestFactory, REQUEST } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import {
  Authorize,
  AuthorizationService,
  FromForm,
  json,
  MvcModule,
  OutputCache,
  WhenHeader,
} from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { ADMIN, ANN, as, BOB, withLogin } from '../authorization/support.js';
import { PLATFORMS, send, startApp, useApp } from '../support/app.js';

const FALLBACK = { authorization: { fallback: true } };
const adapterFor = (platform: string) =>
  platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();

function featureWith(mvc: any) {
  @Module({ imports: [mvc] })
  class FeatureModule {}
  return FeatureModule;
}

@Controller()
class TillController {
  constructor(readonly authorization: AuthorizationService) {}

  @Post('sales') sell(@FromForm('price') price: number) {
    return { price };
  }
  @Get('total') @OutputCache() total() {
    return json(12);
  }
  @Get('receipt') @WhenHeader('x-short') short() {
    return json('short');
  }
  @Get('receipt') long() {
    return json('long');
  }
}

describe.each(PLATFORMS)('MvcModule imported twice on %s', (platform) => {
  const late = (options: object) =>
    MvcModule.forRootAsync({ useFactory: () => new Promise((resolve) => setTimeout(resolve, 5, options)) });
  const culture = { binding: { culture: 'de-DE' } };

  it.each([
    ['in the root', () => [MvcModule.forRoot({ ...FALLBACK, ...culture }), MvcModule.forRoot()]],
    ['in the feature', () => [MvcModule.forRoot(), late({ ...FALLBACK, ...culture })]],
    ['split between them', () => [late(FALLBACK), MvcModule.forRoot(culture)]],
    ['repeated', () => [MvcModule.forRoot({ ...FALLBACK, ...culture }), late(structuredClone(FALLBACK))]],
  ])('keeps options that are %s', async (_name, modulesOf) => {
    const [root, other] = modulesOf();
    const imports = [root!, featureWith(other)];
    const app = await startApp(platform, {
      mvc: false,
      imports,
      controllers: [TillController],
      main: withLogin,
    });
    onTestFinished(app.close);
    expect((await app.send('/sales', { form: 'price=1,5' })).status).toBe(401);
    expect((await app.send('/sales', { form: 'price=1,5', headers: as(ANN) })).body).toEqual({ price: 1.5 });
  });

  it('stops start-up for options that disagree', async () => {
    const imports = [featureWith(MvcModule.forRoot({ authorization: { fallback: false } }))];
    await expect(startApp(platform, { mvc: FALLBACK, imports })).rejects.toThrow(
      'it is imported twice with different "authorization" options',
    );
  });

  it('keeps both calls where Nest tells modules apart by their hash', async () => {
    @Module({
      imports: [MvcModule.forRoot(), featureWith(MvcModule.forRoot(FALLBACK))],
      controllers: [TillController],
    })
    class AppModule {}
    const options = { logger: false as const, moduleIdGeneratorAlgorithm: 'deep-hash' as const };
    const app = await NestFactory.create(AppModule, adapterFor(platform), options);
    onTestFinished(() => app.close());
    await app.listen(0, '127.0.0.1');
    expect((await send(await app.getUrl(), '/total')).status).toBe(401);
  });
});

it('refuses options from a module that is loaded after start-up', async () => {
  const app = await startApp('express', {});
  onTestFinished(app.close);
  const load = (options?: object) =>
    app.nest.get(LazyModuleLoader).load(() => featureWith(MvcModule.forRoot(options)));
  await load();
  await expect(load(FALLBACK)).rejects.toThrow('a lazily loaded module cannot add options');
});

describe.each(PLATFORMS)('a second app of one testing module, first made on %s', (firstPlatform) => {
  it.each(PLATFORMS)('works on %s, with settings of its own', async (platform) => {
    const imports = [MvcModule.forRoot(FALLBACK)];
    const module = await Test.createTestingModule({ imports, controllers: [TillController] }).compile();
    await (await module.createNestApplication(adapterFor(firstPlatform), { logger: false }).init()).close();

    const app = module.createNestApplication(adapterFor(platform), { logger: false });
    onTestFinished(() => app.close());
    withLogin(app);
    app.useGlobalInterceptors({ intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) });
    await app.listen(0, '127.0.0.1');
    const url = await app.getUrl();
    const headers = as(ANN);

    expect((await send(url, '/total')).status).toBe(401);
    expect((await send(url, '/sales', { form: 'price=2', headers })).body).toEqual({ data: { price: 2 } });
    expect((await send(url, '/receipt', { headers: { ...headers, 'x-short': '1' } })).body).toEqual({
      data: 'short',
    });
    await send(url, '/total', { headers });
    expect(await send(url, '/total', { headers })).toMatchObject({
      body: { data: 12 },
      headers: { 'x-cache': 'HIT' },
    });
  });
});

describe.each(PLATFORMS)('beside durable providers on %s', (platform) => {
  const tenantId = ContextIdFactory.create();
  beforeAll(() =>
    ContextIdFactory.apply({
      attach: (own) => ({
        resolve: ({ isTreeDurable }) => (isTreeDurable ? tenantId : own),
        payload: { tenant: 'north' },
      }),
    }),
  );
  afterAll(() => ContextIdFactory.apply(undefined as never));

  @Injectable({ scope: Scope.REQUEST, durable: true })
  class IsNorth {
    constructor(@Inject(REQUEST) private readonly payload: any) {}
    authorize() {
      return this.payload.tenant === 'north' && this.payload.headers === undefined;
    }
  }

  @Injectable({ scope: Scope.REQUEST })
  class IsAnn {
    constructor(@Inject(REQUEST) private readonly request: any) {}
    authorize() {
      return this.request.user?.id === ANN.id;
    }
  }

  @Controller()
  class PlainController {
    @Get('durable-first') @Authorize(IsNorth) @Authorize(IsAnn) first() {}
    @Get('durable-last') @Authorize(IsAnn) @Authorize(IsNorth) last() {}
  }

  @Controller({ scope: Scope.REQUEST, durable: true })
  class DurableController {
    @Get('durable-controller') @Authorize(IsAnn) read() {}
  }
  const controllers = [PlainController, DurableController];
  const app = useApp(platform, { controllers, providers: [IsNorth, IsAnn], main: withLogin });

  it.each(['/durable-first', '/durable-last', '/durable-controller'])(
    '%s gives each policy its own REQUEST',
    async (path) => {
      const statuses = [];
      for (const user of [ANN, BOB, ADMIN, ANN])
        statuses.push((await app.send(path, { headers: as(user) })).status);
      expect(statuses).toEqual([200, 403, 403, 200]);
    },
  );
});
