import {
  Controller,
  Get,
  Inject,
  Module,
  Post,
  Scope,
  type Type,
  Version,
  VERSION_NEUTRAL,
  VersioningType,
} from '@nestjs/common';
import { HttpAdapterHost, REQUEST } from '@nestjs/core';
import { RouteConfig, RouteConstraints } from '@nestjs/platform-fastify';
import { createActionSelector, WhenAjax, WhenField, WhenHeader } from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { XHR } from '../results/engines.js';
import { type AppSetup, PLATFORMS, type Platform, startApp } from '../support/app.js';

/** A controller with one handler for each entry, which answers with its own name. */
function controllerOf(handlers: Record<string, MethodDecorator[]>, options = {}): Type {
  @Controller(options)
  class Pages {}
  for (const [name, decorators] of Object.entries(handlers)) {
    const descriptor = { value: () => name };
    Object.defineProperty(
      Pages.prototype,
      name,
      Reflect.decorate(decorators, Pages.prototype, name, descriptor),
    );
  }
  return Pages;
}

/** Starts an app for one test. The function that it gives says who answered, or the status of an error. */
async function start(platform: Platform, setup: AppSetup) {
  const app = await startApp(platform, setup);
  onTestFinished(() => app.close());
  return async (path: string, headers = {}, form?: string) => {
    const { status, text } = await app.send(path, { headers, form });
    return status < 400 ? text : status;
  };
}

const versioned = () =>
  controllerOf({
    page1: [Get('p'), Version('1')],
    page2: [Get('p'), Version('2')],
    data12: [Get('p'), Version(['1', '2']), WhenAjax()],
    data3: [Get('p'), Version('3'), WhenAjax()],
    debug: [Get('p'), Version(VERSION_NEUTRAL), WhenHeader('x-debug')],
  });

describe.each(PLATFORMS)('shared routes on %s', (platform) => {
  it('work under a global prefix and URI versions', async () => {
    const ask = await start(platform, {
      controllers: [versioned()],
      main: (app) => app.setGlobalPrefix(':brand').enableVersioning(),
    });
    expect([await ask('/acme/v1/p'), await ask('/acme/v2/p'), await ask('/acme/v3/p')]).toEqual([
      'page1',
      'page2',
      404,
    ]);
    expect([await ask('/acme/v2/p', XHR), await ask('/acme/v3/p', XHR)]).toEqual(['data12', 'data3']);
  });

  it.each([
    ['header', { type: VersioningType.HEADER, header: 'x-v' }, (v: string) => ({ 'x-v': v })],
    [
      'media type',
      { type: VersioningType.MEDIA_TYPE, key: 'v=' },
      (v: string) => ({ accept: `text/html;v=${v}` }),
    ],
    [
      'custom',
      { type: VersioningType.CUSTOM, extractor: (request: any) => request.headers['x-v'] ?? '' },
      (v: string) => ({ 'x-v': v }),
    ],
  ])('work under %s versions', async (_name, options, version) => {
    const ask = await start(platform, {
      controllers: [versioned()],
      main: (app) => app.enableVersioning(options),
    });
    const answers = (headers: object) =>
      Promise.all([...'1234'].map((v) => ask('/p', { ...version(v), ...headers })));
    expect(await answers({})).toEqual(['page1', 'page2', 404, 404]);
    expect(await answers(XHR)).toEqual(['data12', 'data12', 'data3', 404]);
    expect(await answers({ 'x-debug': '1' })).toEqual(['debug', 'debug', 'debug', 'debug']);
  });

  it('keep hosts apart', async () => {
    const ask = await start(platform, {
      controllers: [
        controllerOf({ a: [Post()], a2: [Post(), WhenField('step', '2')] }, { host: 'a.test' }),
        controllerOf({ b2: [Post(), WhenField('step', '2')] }, { host: 'b.test' }),
      ],
    });
    const answers = (form: string) =>
      Promise.all([...'abc'].map((name) => ask('/', { host: `${name}.test` }, form)));
    expect(await answers('step=2')).toEqual(['a2', 'b2', 404]);
    expect(await answers('step=1')).toEqual(['a', 404, 404]);
  });

  it('are inherited, also by request-scoped controllers', async () => {
    class Base {
      name = '';
      @Get() page() {
        return `${this.name} page`;
      }
      @Get() @WhenAjax() data() {
        return `${this.name} data`;
      }
    }
    @Controller('cats')
    class Cats extends Base {
      override name = 'cats';
    }
    @Controller({ path: 'dogs', scope: Scope.REQUEST })
    @WhenHeader('x-dog')
    class Dogs extends Base {
      constructor(@Inject(REQUEST) request: any) {
        super();
        this.name = request.headers['x-dog'];
      }
    }
    const ask = await start(platform, { controllers: [Cats, Dogs] });
    expect([await ask('/cats'), await ask('/cats', XHR)]).toEqual(['cats page', 'cats data']);
    expect([await ask('/dogs'), await ask('/dogs', { ...XHR, 'x-dog': 'rex' })]).toEqual([404, 'rex data']);
  });

  it('keep their order among other routes, and come before those of a lifecycle hook', async () => {
    @Module({})
    class Late {
      constructor(private readonly host: HttpAdapterHost) {}
      onModuleInit() {
        this.host.httpAdapter.get('/:a/:b', (_request: unknown, response: any) => response.send('late'));
      }
    }
    const ask = await start(platform, {
      imports: [Late],
      controllers: [
        controllerOf({ fresh: [Get('x/new')], data: [Get('x/:id'), WhenAjax()], other: [Get('y/:id')] }),
      ],
    });
    const answers = [await ask('/x/new', XHR), await ask('/x/1', XHR), await ask('/x/1'), await ask('/y/1')];
    expect([...answers, await ask('/z/1')]).toEqual(['fresh', 'data', 404, 'other', 'late']);
  });

  describe('under a route conflict policy', () => {
    const nest = { routeConflictPolicy: { duplicate: 'error', shadow: 'error' } } as const;
    const shared = () => ({
      page: [Get('p/:id')],
      data: [Get('p/:id'), WhenAjax()],
      b: [Get('p/:key'), WhenField('b')],
    });

    it.each(['declaration', 'specificity'] as const)('are no conflict, in %s order', async (order) => {
      const ask = await start(platform, {
        controllers: [controllerOf(shared())],
        nest: { ...nest, routeResolutionStrategy: order },
      });
      expect([await ask('/p/1'), await ask('/p/1', XHR), await ask('/p/1?b')]).toEqual(['page', 'data', 'b']);
    });

    it('leave real conflicts to be reported', async () => {
      const controllers = [controllerOf({ ...shared(), one: [Get('q')], two: [Get('q')] })];
      const error = await startApp(platform, { controllers, nest }).catch((error) => error);
      expect(error.message).toMatch(/Pages#one/);
      expect(error.message).not.toMatch(/Pages#data/);
    });
  });

  const WhenOdd = createActionSelector(() => true);

  it.each<[string, Record<string, MethodDecorator[]>, RegExp]>([
    [
      'the same selectors in another order',
      { a: [Post('p'), WhenField('s', '2'), WhenAjax()], b: [Post('p'), WhenAjax(), WhenField('S', 2)] },
      /Pages.b: it cannot be told apart from Pages.a: both handle POST \/p with @WhenAjax\(\) and @WhenField\('S', 2\)/,
    ],
    [
      'two fallbacks',
      { a: [Get('p')], b: [Get('p'), WhenAjax()], c: [Get('p')] },
      /Pages.c: .* Pages.a: .* no selector/,
    ],
    [
      'one custom selector twice',
      { a: [Get(':x'), WhenOdd()], b: [Get(':y'), WhenOdd()] },
      /a custom selector/,
    ],
    [
      'a field with no name',
      { a: [Get(), WhenField('')] },
      /Pages.a \(@WhenField\(''\)\): give the field's name/,
    ],
    ['a list of values', { a: [Get(), WhenField('s', ['1'] as never)] }, /give one value/],
    ['a bad header name', { a: [Get(), WhenHeader('x y')] }, /give the header's name/],
    ['no predicate', { a: [Get(), createActionSelector(undefined as never)()] }, /a function of the request/],
  ])('stop start-up for %s', async (_name, handlers, message) => {
    await expect(startApp(platform, { controllers: [controllerOf(handlers)] })).rejects.toThrow(message);
  });

  it('stop start-up for twins whose versions overlap', async () => {
    const twins = { a: [Get(), Version(['1', '2']), WhenAjax()], b: [Get(), Version('2'), WhenAjax()] };
    const main = (app: any) => app.enableVersioning({ type: VersioningType.HEADER, header: 'x-v' });
    await expect(startApp(platform, { controllers: [controllerOf(twins)], main })).rejects.toThrow(
      /told apart/,
    );
  });
});

describe("shared routes and Fastify's route options", () => {
  it('keep constraints apart', async () => {
    const on = (host: string) => RouteConstraints({ host });
    const handlers = { a: [Get(), on('a.test'), WhenAjax()], b: [Get(), on('b.test'), WhenAjax()] };
    const ask = await start('fastify', { controllers: [controllerOf(handlers)] });
    expect([await ask('/', { ...XHR, host: 'a.test' }), await ask('/', { ...XHR, host: 'b.test' })]).toEqual([
      'a',
      'b',
    ]);
  });

  it("stop start-up rather than drop one handler's config", async () => {
    const handlers = { a: [Get(), RouteConfig({ rateLimit: 1 })], b: [Get(), WhenAjax()] };
    await expect(startApp('fastify', { controllers: [controllerOf(handlers)] })).rejects.toThrow(
      /@RouteConfig/,
    );
  });
});
