import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Header,
  Post,
  Render,
  SerializeOptions,
  StandardSchemaSerializerInterceptor,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Exclude, Expose } from 'class-transformer';
import { AcceptAjax, partialView, redirect, view, xml, XmlAttribute } from 'nestjs-mvc-kit';
import { map, of } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import { PLATFORMS, useApp } from '../support/app.js';
import { BROWSER, oneLine, varyOf, withEngine, XHR } from './engines.js';

class Order {
  @XmlAttribute() id = 7;
  title = 'A & B';
  @Exclude() margin = 40;
  @Expose({ groups: ['staff'] }) note = 'late';
}

const PAGE = '<main><h1>A &amp; B</h1></main>';
const DATA = { id: 7, title: 'A & B' };
const HTMX = { 'hx-request': 'true' };
const page = () => view('page', new Order());

function createControllers() {
  @Controller()
  class OrdersController {
    @Get('view') @AcceptAjax() show() {
      return page();
    }
    @Get('render') @AcceptAjax() @Render('page') render() {
      return new Order();
    }
    @Post('view') @AcceptAjax() post() {
      return page();
    }
    @Get('gone') @AcceptAjax() @Header('Vary', 'Origin') @Header('Content-Type', 'text/html') gone() {
      return view('page', undefined, { status: 410 });
    }
    @Get('row') @AcceptAjax({ partial: 'row', xml: false }) row() {
      return page();
    }
    @Get('whole') @AcceptAjax({ partial: false }) whole() {
      return page();
    }
    @Get('partial') @AcceptAjax() partial() {
      return partialView('row', new Order());
    }
    @Get('away') @AcceptAjax() away() {
      return redirect('/view');
    }
    @Get('staff') @AcceptAjax() @SerializeOptions({ groups: ['staff'] }) staff() {
      return page();
    }
    @Get('schema')
    @AcceptAjax()
    @UseInterceptors(StandardSchemaSerializerInterceptor)
    @SerializeOptions({ schema: z.object({ id: z.number() }) })
    schema() {
      return page();
    }
    @Get('xml') xml() {
      return xml(new Order(), { root: 'order', omitDeclaration: true, status: 202 });
    }
    @Get('unmarked') unmarked() {
      return page();
    }
    @Get('unmarked-render') @Render('page') unmarkedRender() {
      return new Order();
    }
  }

  @Controller('class')
  @AcceptAjax()
  class MarkedController {
    @Get('on') on() {
      return page();
    }
    @Get('off') @AcceptAjax(false) off() {
      return page();
    }
    @Get('off-render') @AcceptAjax(false) @Render('page') offRender() {
      return new Order();
    }
    @Get('off-intercepted')
    @AcceptAjax(false)
    @UseInterceptors({ intercept: () => of(page()) })
    intercepted() {}
  }
  return [OrdersController, MarkedController];
}

class CurrentUser {
  viewData = () => ({ user: 'Ann' });
}

describe.each(PLATFORMS)('@AcceptAjax on %s', (platform) => {
  const main = withEngine('hbs');

  describe('by itself', () => {
    const app = useApp(platform, {
      controllers: createControllers(),
      providers: [CurrentUser],
      mvc: { views: { data: [CurrentUser] } },
      main,
    });

    describe.each(['/view', '/render', '/class/on'])('at %s', (path) => {
      it.each([
        XHR,
        { ...BROWSER, 'x-requested-with': 'xmlhttprequest' },
        { accept: 'application/json' },
        { accept: 'application/json, text/plain, */*' },
        { accept: 'text/html;q=0.5, application/json;q=0.9' },
        { accept: 'application/vnd.api+json' },
      ])('gives the model alone for %j', async (headers) => {
        const reply = await app.send(path, { headers });
        expect(reply.body).toEqual(DATA);
        expect(varyOf(reply)).toEqual(expect.arrayContaining(['x-requested-with', 'accept']));
      });

      it.each<Record<string, string>>([
        {},
        BROWSER,
        { accept: '*/*' },
        { accept: 'text/html, application/json' },
        { accept: 'application/json;q=0, */*' },
        { 'x-requested-with': 'com.example.app' },
        { ...HTMX, 'hx-boosted': 'true' },
        { ...HTMX, 'hx-history-restore-request': 'true' },
      ])('gives the page for %j', async (headers) => {
        const reply = await app.send(path, { headers });
        expect(oneLine(reply)).toBe(PAGE);
        expect(varyOf(reply)).toEqual(expect.arrayContaining(['x-requested-with', 'accept', 'hx-request']));
      });

      it('gives XML on request, and htmx the view without its layout', async () => {
        const { headers, text } = await app.send(path, { headers: { accept: 'text/xml' } });
        expect(headers['content-type']).toBe('application/xml; charset=utf-8');
        expect(text).toMatch(/^<\?xml .*<Order id="7"><title>A &amp; B<\/title><\/Order>$/s);
        expect(oneLine(await app.send(path, { headers: HTMX }))).toBe('<h1>A &amp; B</h1>');
      });
    });

    it('takes options for htmx and XML', async () => {
      expect(oneLine(await app.send('/row', { headers: HTMX }))).toBe('<tr>A &amp; B</tr>');
      expect(oneLine(await app.send('/row', { headers: { accept: 'application/xml' } }))).toBe(PAGE);
      expect(oneLine(await app.send('/whole', { headers: HTMX }))).toBe(PAGE);
    });

    it("keeps the page's status and the action's Vary", async () => {
      const reply = await app.send('/gone', { headers: XHR });
      expect([reply.status, reply.body, varyOf(reply)]).toEqual([
        410,
        {},
        ['origin', 'x-requested-with', 'accept'],
      ]);
      expect((await app.send('/view', { method: 'POST', headers: XHR })).status).toBe(200);
    });

    it('swaps only pages, and only where it is asked to', async () => {
      expect(oneLine(await app.send('/partial', { headers: XHR }))).toBe('<tr>A &amp; B</tr>');
      expect((await app.send('/away', { headers: XHR })).status).toBe(302);
      for (const path of ['/unmarked', '/unmarked-render', '/class/off']) {
        const reply = await app.send(path, { headers: XHR });
        expect([oneLine(reply), varyOf(reply)]).toEqual([PAGE, []]);
      }
    });

    it('applies a response schema to the data, and not to the page', async () => {
      expect((await app.send('/schema', { headers: XHR })).body).toEqual({ id: 7 });
      expect((await app.send('/schema', { headers: { accept: 'text/xml' } })).text).toMatch(
        /<Order><id>7<\/id><\/Order>$/,
      );
      expect(oneLine(await app.send('/schema'))).toBe(PAGE);
    });
  });

  describe("beside the app's envelope and serializer", () => {
    const envelope = {
      intercept: (_: ExecutionContext, next: CallHandler) => next.handle().pipe(map((data) => ({ data }))),
    };
    const app = useApp(platform, {
      controllers: createControllers(),
      providers: [
        { provide: APP_INTERCEPTOR, useValue: envelope },
        { provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor },
      ],
      main,
    });

    it.each(['/view', '/render'])('wraps the JSON of %s, and not its page', async (path) => {
      expect((await app.send(path, { headers: XHR })).body).toEqual({ data: DATA });
      expect(oneLine(await app.send(path))).toBe(PAGE);
    });

    it("uses the serializer's options", async () => {
      expect((await app.send('/staff', { headers: XHR })).body).toEqual({ data: { ...DATA, note: 'late' } });
    });

    it('sends xml() as it was given', async () => {
      expect(await app.send('/xml')).toMatchObject({
        status: 202,
        text: '<order id="7"><title>A &amp; B</title></order>',
      });
    });
  });

  describe('for the whole app', () => {
    const app = useApp(platform, {
      controllers: createControllers(),
      mvc: { views: { acceptAjax: true } },
      main,
    });

    it.each(['/unmarked', '/unmarked-render'])('swaps %s', async (path) => {
      expect((await app.send(path, { headers: XHR })).body).toEqual(DATA);
      expect(oneLine(await app.send(path))).toBe(PAGE);
    });

    it.each(['off', 'off-render', 'off-intercepted'])('lets %s opt out', async (path) => {
      expect(oneLine(await app.send(`/class/${path}`, { headers: XHR }))).toBe(PAGE);
    });
  });

  describe('with views.isAjax', () => {
    const isAjax = (request: any) => (request.get?.('X-Spa') ?? request.headers['x-spa']) === '1';
    const app = useApp(platform, { controllers: createControllers(), mvc: { views: { isAjax } }, main });

    it('replaces the test, and varies by what it reads', async () => {
      const data = await app.send('/view', { headers: { 'x-spa': '1' } });
      const html = await app.send('/view', {
        headers: { ...XHR, accept: 'application/xml, application/json' },
      });
      expect([data.body, oneLine(html)]).toEqual([DATA, PAGE]);
      expect(varyOf(data)).toContain('x-spa');
      expect(varyOf(html)).toContain('x-spa');
    });
  });
});
