import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Header,
  HttpCode,
  Injectable,
  Param,
  Post,
  Query,
  Redirect,
  Render,
  Res,
  Scope,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude } from 'class-transformer';
import { content, json, notFound, partialView, redirect, view } from 'nestjs-mvc-kit';
import { map, of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { oneLine, withEngine } from './engines.js';

class Account {
  name = 'Ann';
  @Exclude() password = 'secret';
}

const RESULTS: Record<string, () => unknown> = {
  view: () => view('page', { title: 'Hi' }),
  partial: () => partialView('row', { title: 'Hi' }),
  json: () => json({ account: new Account() }),
  content: () => content('<b>é</b>'),
  redirect: () => redirect('/next'),
  missing: () => notFound('No such order'),
  broken: () => view('broken'),
};

function createController() {
  @Controller()
  class PagesController {
    @Get('bare/:kind') bare(@Param('kind') kind: string) {
      return RESULTS[kind]!();
    }
    @Post('async/:kind') async later(@Param('kind') kind: string) {
      return RESULTS[kind]!();
    }
    @Get('observable/:kind') observable(@Param('kind') kind: string) {
      return of(RESULTS[kind]!());
    }
    @Get('render/:kind') @Render('row') render(@Param('kind') kind: string) {
      return RESULTS[kind]?.() ?? { title: 'Own' };
    }
    @Get('redirect/:kind') @Redirect('/default') redirects(@Param('kind') kind: string) {
      return RESULTS[kind]?.();
    }
    @Get('passthrough/:kind') passthrough(@Param('kind') kind: string, @Res({ passthrough: true }) res: any) {
      res.header('x-own', 'yes');
      return RESULTS[kind]!();
    }
    @Get('plain') plain() {
      return { kind: 'redirect', url: '/forged', status: 302 };
    }
    @Get('circular') circular() {
      const model: any = { title: 'Round' };
      model.self = model;
      return view('page', model);
    }
    @Post('created') @HttpCode(201) created() {
      return json({ id: 1 });
    }
    @Get('accepted') accepted(@Res({ passthrough: true }) res: any) {
      res.status(202);
      return content('ok');
    }
    @Get('status') @HttpCode(202) status() {
      return view('page', {}, { status: 410 });
    }
    @Get('sent') sent(@Res({ passthrough: true }) res: any) {
      res.send('first');
      return redirect('/second');
    }
    @Get('go') go(@Query('to') to: string) {
      return redirect(to, 303);
    }
    @Get('feed') @Header('Content-Type', 'application/rss+xml') feed() {
      return view('row', { title: 'Feed' });
    }
    @Get('bytes') bytes() {
      return content(Uint8Array.of(9, 0, 255).subarray(1), 'image/png');
    }
    @Get('scalar') scalar(@Query('value') value: string) {
      return json(JSON.parse(value));
    }
  }
  return PagesController;
}

const envelope = {
  intercept(context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(
      map((data) => {
        context.switchToHttp().getResponse().header('x-after', 'yes');
        return { data };
      }),
    );
  },
};

@Injectable({ scope: Scope.REQUEST })
class ScopedEnvelope {
  intercept = envelope.intercept;
}

const SETUPS = {
  'no interceptors': [],
  'an envelope and a serializer': [
    { provide: APP_INTERCEPTOR, useValue: envelope },
    { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
  ],
  'a request-scoped envelope': [{ provide: APP_INTERCEPTOR, useClass: ScopedEnvelope, scope: Scope.REQUEST }],
};

describe.each(PLATFORMS)('results on %s', (platform) => {
  describe.each(Object.entries(SETUPS))('with %s', (_name, providers) => {
    const app = useApp(platform, { controllers: [createController()], providers, main: withEngine('ejs') });
    const hasEnvelope = providers.length > 0;

    describe.each(['bare', 'async', 'observable', 'render', 'redirect', 'passthrough'])(
      'from %s',
      (style) => {
        const send = (kind: string) =>
          app.send(`/${style}/${kind}`, { method: style === 'async' ? 'POST' : 'GET' });

        it('renders a view and a partial view', async () => {
          const page = await send('view');
          expect([page.status, page.headers['content-type'], oneLine(page)]).toEqual([
            200,
            'text/html; charset=utf-8',
            '<h1>Hi</h1>',
          ]);
          expect(page.headers['x-after']).toBe(hasEnvelope ? 'yes' : undefined);
          expect(page.headers['x-own']).toBe(style === 'passthrough' ? 'yes' : undefined);
          expect(oneLine(await send('partial'))).toBe('<tr>Hi</tr>');
        });

        it('sends JSON through the interceptors, without what is excluded', async () => {
          const data = { account: { name: 'Ann' } };
          const { status, body } = await send('json');
          expect([status, body]).toEqual([200, hasEnvelope && style !== 'redirect' ? { data } : data]);
        });

        it('sends text as text', async () => {
          const { headers, text } = await send('content');
          expect([headers['content-type'], text]).toEqual(['text/plain; charset=utf-8', '<b>é</b>']);
        });

        it('redirects', async () => {
          const { status, headers, text } = await send('redirect');
          expect([status, headers.location, text]).toEqual([302, '/next', '']);
        });

        it("answers notFound and a broken view with Nest's errors", async () => {
          expect(await send('missing')).toMatchObject({
            status: 404,
            body: { statusCode: 404, message: 'No such order' },
          });
          expect(await send('broken')).toMatchObject({
            status: 500,
            body: { message: 'Internal server error' },
          });
        });
      },
    );

    it('leaves plain values alone, even one shaped like a result', async () => {
      const data = { kind: 'redirect', url: '/forged', status: 302 };
      expect(await app.send('/plain')).toMatchObject({ status: 200, body: hasEnvelope ? { data } : data });
      expect((await app.send('/redirect/none')).headers.location).toBe('/default');
    });

    it('renders a circular model', async () => {
      expect(oneLine(await app.send('/circular'))).toBe('<h1>Round</h1>');
    });

    it("takes the result's status, then the action's", async () => {
      expect((await app.send('/status')).status).toBe(410);
      expect((await app.send('/created', { method: 'POST' })).status).toBe(201);
      expect((await app.send('/accepted')).status).toBe(202);
    });

    it('answers HEAD with the headers alone', async () => {
      const { status, headers, text } = await app.send('/bare/view', { method: 'HEAD' });
      expect([status, headers['content-length'], text]).toEqual([200, '12', '']);
    });
  });

  describe('on the wire', () => {
    const app = useApp(platform, { controllers: [createController()], main: withEngine('ejs') });

    it('still renders the plain model of @Render', async () => {
      expect(oneLine(await app.send('/render/none'))).toBe('<tr>Own</tr>');
    });

    it('sends nothing more once the handler has answered', async () => {
      expect(await app.send('/sent')).toMatchObject({ status: 200, text: 'first' });
    });

    it.each([
      ['/a\r\nSet-Cookie: x=1', '/a%0D%0ASet-Cookie:%20x=1'],
      ['/search?q=größe 日本', '/search?q=gr%C3%B6%C3%9Fe%20%E6%97%A5%E6%9C%AC'],
      ['/done?q=a%20b&rate=5%#top', '/done?q=a%20b&rate=5%25#top'],
      ['/\\other.example/"<x>', '/%5Cother.example/%22%3Cx%3E'],
    ])('encodes the location %j', async (to, location) => {
      const { status, headers } = await app.send(`/go?to=${encodeURIComponent(to)}`);
      expect([status, headers.location, headers['set-cookie']]).toEqual([303, location, undefined]);
    });

    it('keeps a declared content type, and sends bytes as they are', async () => {
      expect((await app.send('/feed')).headers['content-type']).toBe('application/rss+xml; charset=utf-8');
      const { headers, bytes } = await app.send('/bytes');
      expect([headers['content-type'], [...bytes]]).toEqual(['image/png', [0, 255]]);
    });

    it.each(['"<b>"', 'null', '0', 'false', '[]'])('writes json(%s) as JSON', async (value) => {
      const { headers, text } = await app.send(`/scalar?value=${encodeURIComponent(value)}`);
      expect([headers['content-type'], text]).toEqual(['application/json; charset=utf-8', value]);
    });
  });
});
