import { createRequire } from 'node:module';
import { join } from 'node:path';
import {
  Controller,
  Get,
  Injectable,
  Module,
  Post,
  Query,
  Render,
  Req,
  UseInterceptors,
  Version,
  VersioningType,
} from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import fc from 'fast-check';
import {
  actionResultOf,
  formResult,
  FromQuery,
  FromRoute,
  MvcModule,
  type MvcRequest,
  OutputCacheService,
  partialView,
  redirect,
  redirectToAction,
  UrlGenerator,
  view,
  ViewRenderer,
} from 'nestjs-mvc-kit';
import { tap } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PLATFORMS, startApp, useApp } from '../support/app.js';
import { seeded } from '../support/property.js';
import { ENGINES, withViews } from './support.js';

let seen: unknown;
const watching = {
  intercept: (context: any, next: any) => next.handle().pipe(tap(() => (seen = actionResultOf(context)))),
};

@Controller({ path: ':brand/orders', version: ['1', '2'] })
class OrdersController {
  constructor(private readonly urls: UrlGenerator) {}

  @Get() index() {}
  @Get('links') links() {
    return view('links', { id: 'a&b' });
  }
  @Get('rendered') @Render('links') rendered() {
    return { id: 3 };
  }
  @Get('link-to') linkTo(@Query('to') to: string) {
    return view('link-to', { to });
  }
  @Get('own') own(@Req() request: MvcRequest) {
    return this.urls.action(OrdersController, 'index', {}, request);
  }
  @Get(['newest', 'one/:id']) show(@FromRoute('id') id: string, @FromQuery('q') q: string) {
    return { id, q };
  }
  @Post() @UseInterceptors(watching) create() {
    return formResult({
      success: redirectToAction(OrdersController, 'show', { id: 7 }, 303),
      failure: view('x'),
    });
  }
  @Post('move') move() {
    return redirectToAction(OrdersController, 'index', { brand: 'coffee', page: 2 });
  }
  helper() {}
}

@Controller()
class FilesController {
  @Get('health') health() {}
  @Get('größe/:id') @Version('3') size() {}
}

@Controller()
class Unlisted {
  @Get() index() {}
}

@Module({ controllers: [OrdersController] })
class ShopModule {}

describe.each(PLATFORMS)('URLs of actions on %s', (platform) => {
  describe.each(ENGINES)('with %s', (engine) => {
    const errors: string[] = [];
    const app = useApp(platform, {
      imports: [ShopModule, RouterModule.register([{ path: 'shop', module: ShopModule }])],
      controllers: [FilesController],
      mvc: { views: {} },
      main: withViews(engine, (nest) => {
        nest.useLogger({ log() {}, warn() {}, error: (error: unknown) => errors.push(String(error)) });
        nest.setGlobalPrefix('api', { exclude: ['health'] }).enableVersioning({ type: VersioningType.URI });
      }),
    });
    const urlOf: UrlGenerator['action'] = (...given) => app.nest.get(UrlGenerator).action(...given);

    it("links from a template, in the request's brand and version", async () => {
      expect((await app.send('/api/v2/shop/tea/orders/links')).text).toBe(
        '/api/v2/shop/tea/orders/one/a%26b /api/v2/shop/tea/orders',
      );
      expect((await app.send('/api/v1/shop/t%20a/orders/rendered')).text).toBe(
        '/api/v1/shop/t%20a/orders/one/3 /api/v1/shop/t%20a/orders',
      );
    });

    if (engine !== 'ejs') return;

    it('follows the prefix, its exclusions, modules and versions', async () => {
      expect(urlOf(OrdersController, 'index', { brand: 'tea' })).toBe('/api/v1/shop/tea/orders');
      expect(urlOf(FilesController, 'health')).toBe('/health');
      expect(urlOf(FilesController, 'size', { id: 1 })).toBe('/api/v3/gr%C3%B6%C3%9Fe/1');
      expect((await app.send('/api/v2/shop/tea/orders/own')).text).toBe('/api/v2/shop/tea/orders');
    });

    it('takes the alias that holds the most values, and puts the rest in the query', () => {
      const values = { brand: 'tea', tag: ['a', 'b c'], on: new Date(0), none: null, all: false };
      expect(urlOf(OrdersController, 'show', values)).toBe(
        '/api/v1/shop/tea/orders/newest?tag=a&tag=b+c&on=1970-01-01T00%3A00%3A00.000Z&all=false',
      );
      expect(urlOf(OrdersController, 'show', { brand: 'tea', id: 0 })).toBe('/api/v1/shop/tea/orders/one/0');
    });

    it('brings any text back to the action', async () => {
      const text = fc
        .string({ unit: fc.constantFrom(...'a/?#%&+=.\\\'"<> ;é😀'), minLength: 1, maxLength: 8 })
        .filter((one) => !/^(\.\.?|\s+)$/.test(one));
      const property = fc.asyncProperty(text, text, async (id, q) => {
        const url = urlOf(OrdersController, 'show', { brand: 'tea', id, q });
        expect(url).not.toMatch(/['"<>\s\\]/);
        expect((await app.send(url)).body).toEqual({ id, q });
      });
      await fc.assert(property, seeded(40));
    });

    it('redirects, and shows interceptors an ordinary redirect', async () => {
      const created = await app.send('/api/v2/shop/tea/orders', { method: 'POST' });
      expect([created.status, created.headers.location]).toEqual([303, '/api/v2/shop/tea/orders/one/7']);
      expect(seen).toEqual(redirect('/api/v2/shop/tea/orders/one/7', 303));
      const moved = await app.send('/api/v1/shop/tea/orders/move', { method: 'POST' });
      expect([moved.status, moved.headers.location]).toEqual([302, '/api/v1/shop/coffee/orders?page=2']);
    });

    it('names what is missing or wrong', () => {
      expect(() => urlOf(FilesController, 'size', { id: '' })).toThrow(
        /FilesController.size: .* value for "id"/,
      );
      expect(() => urlOf(OrdersController, 'index')).toThrow(/"brand", or pass the request/);
      expect(() => urlOf(FilesController, 'size', { id: '..' })).toThrow('would take the "." or ".." out');
      expect(() => urlOf(FilesController, 'health', { at: {} as never })).toThrow('"at" is an object');
      expect(() => urlOf(OrdersController, 'helper')).toThrow('there is no such action');
      expect(() => urlOf(Unlisted, 'index')).toThrow('Unlisted has no routes');
    });

    it.each([
      ['Nobody.index', 'no controller is called Nobody'],
      ['Orders.shwo', 'OrdersController.shwo: there is no such action'],
      ['Orders', 'name a controller and a method'],
    ])('says why a template cannot link to %s', async (to, message) => {
      expect((await app.send(`/api/v1/shop/tea/orders/link-to?to=${to}`)).status).toBe(500);
      expect(errors.at(-1)).toContain(message);
    });
  });

  it('follows each app that is made from one testing module', async () => {
    const module = await Test.createTestingModule({
      imports: [MvcModule.forRoot()],
      controllers: [FilesController],
    }).compile();
    for (const prefix of ['one', 'two']) {
      const nest = module.createNestApplication(
        platform === 'express' ? new ExpressAdapter() : new FastifyAdapter(),
      );
      await withViews('ejs')!(nest.setGlobalPrefix(prefix), platform);
      await (await nest.init()).getHttpAdapter().getInstance().ready?.();
      const link = partialView('link-to', { to: 'Files.health' });
      expect(await nest.get(ViewRenderer).render(link)).toBe(`/${prefix}/health`);
      await nest.close();
    }
  });

  it('refuses a value that a segment with two parameters would be split in', async () => {
    @Controller()
    class Posts {
      @Get('posts/:id-:slug') show(@Req() { params }: any) {
        return { ...params };
      }
      @Get('files/:name{.:extension}') file() {}
    }
    const app = await startApp(platform, { controllers: [Posts] });
    onTestFinished(() => app.close());
    const urls = app.nest.get(UrlGenerator);
    const values = { id: '2031-7', slug: 'tea' };
    expect((await app.send(urls.action(Posts, 'show', values))).body).toEqual(values);
    expect(() => urls.action(Posts, 'show', { id: 7, slug: 'earl-grey' })).toThrow('"slug" at its "-"');
    expect(urls.action(Posts, 'file', { name: 'a.b', extension: 'c' })).toBe('/files/a.b.c');
    expect(() => urls.action(Posts, 'file', { name: 'a.b' })).toThrow('"name" at its "."');
  });

  it("writes the platform's own optional parts and wildcards", async () => {
    const isExpress = platform === 'express';
    @Controller()
    class Paths {
      @Get(isExpress ? 'page{/:number}' : 'page/:number(^\\d+)?') page() {}
      @Get(isExpress ? '*path' : '*') file(@Req() { params }: any) {
        return [params.path ?? params['*']].flat().join('/');
      }
    }
    const app = await startApp(platform, { controllers: [Paths] });
    onTestFinished(() => app.close());
    const urls = app.nest.get(UrlGenerator);
    expect([urls.action(Paths, 'page'), urls.action(Paths, 'page', { number: 2 })]).toEqual([
      '/page',
      '/page/2',
    ]);
    expect(urls.action(Paths, 'file', { path: ['a b', 'c'] })).toBe('/a%20b/c');
    const foreign = urls.action(Paths, 'file', { path: '/example.com/x' });
    expect([foreign, (await app.send(foreign)).text]).toEqual(['/%2Fexample.com/x', '/example.com/x']);
  });
});

@Injectable()
class UserData {
  viewData({ headers }: MvcRequest) {
    return { user: headers['x-user'] };
  }
}

let renders = 0;

@Controller()
class PagesController {
  constructor(
    private readonly renderer: ViewRenderer,
    private readonly cache: OutputCacheService,
  ) {}

  @Get('names') names() {
    return view('names');
  }
  @Get('own-names') ownNames() {
    return view('names', { url: 'u', form: 'f', tempData: 't' });
  }
  @Get('site') site() {
    return view('site', {});
  }
  @Get('fragment') fragment() {
    return this.cache.fragment('item', {}, () =>
      this.renderer.render(partialView('item', { name: `<${++renders}>` })),
    );
  }
  @Get('personal') async personal(@Req() request: MvcRequest) {
    return { html: await this.renderer.render(partialView('item', { name: 'Hi' }), request) };
  }
}

describe.each(PLATFORMS)('templates on %s', (platform) => {
  const setup = {
    controllers: [PagesController],
    providers: [UserData],
    mvc: { views: { data: [UserData] } },
  };

  describe.each(ENGINES)('with %s', (engine) => {
    const app = useApp(platform, { ...setup, main: withViews(engine) });

    it("lets a model's own url, form and tempData win", async () => {
      expect((await app.send('/own-names')).text).toBe('u|f|t');
    });

    it('prints nothing for the url of a model that has none', async () => {
      expect((await app.send('/site')).text).toBe('');
    });

    it('caches a partial view as a fragment', async () => {
      renders = 0;
      const pages = [await app.send('/fragment'), await app.send('/fragment')];
      expect(pages.map(({ text }) => text)).toEqual(['<li>&lt;1&gt; </li>', '<li>&lt;1&gt; </li>']);
    });

    it('renders with shared data only for a request, and leaves the response alone', async () => {
      const { body } = await app.send('/personal', { headers: { 'x-user': 'Ann' } });
      expect(body).toEqual({ html: '<li>Hi Ann</li>' });
      const renderer = app.nest.get(ViewRenderer);
      expect(await renderer.render(view('item', { name: 'Mail' }))).toBe('<li>Mail </li>');
      await expect(renderer.render('item' as never)).rejects.toThrow(
        "give a view() or a partialView(), not 'item'",
      );
    });
  });

  it("lets the app's and the response's locals win", async () => {
    const app = await startApp(platform, {
      ...setup,
      main(nest) {
        if (platform === 'express') {
          withViews('ejs')!(nest, platform);
          nest.setLocal('url', 'app').use((_: unknown, response: any, next: () => void) => {
            response.locals.tempData = 'response';
            next();
          });
          return;
        }
        const ejs = createRequire(import.meta.url)('ejs');
        nest.setViewEngine({
          engine: { ejs },
          root: join(import.meta.dirname, 'views/ejs'),
          defaultContext: { url: 'app' },
        });
        nest
          .getHttpAdapter()
          .getInstance()
          .addHook('preHandler', async (_: unknown, reply: any) => {
            reply.locals.tempData = 'response';
          });
      },
    });
    onTestFinished(() => app.close());
    expect((await app.send('/names')).text).toBe('app||response');
  });
});
