import { once } from 'node:events';
import { connect } from 'node:http2';
import { gzipSync } from 'node:zlib';
import { Controller, Module, Post, Put, Req } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import express from 'express';
import { arrayOf, BindProperty, FromBody, FromHeader, MvcModule, RequireSignature } from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { sign, signatures } from '../signatures/support.js';
import { type Call, multipart, PLATFORMS, send, startApp } from '../support/app.js';

class Line {
  @BindProperty() qty!: number;
}

class Basket {
  @BindProperty() note?: string;
  @BindProperty({ type: arrayOf(Line) }) lines?: Line[];
}

@Controller()
class BasketController {
  @Put('basket') replace(@FromBody() basket: Basket) {
    return { ...basket };
  }
  @Post('baskets') add(@FromBody() basket: Basket) {
    return { ...basket };
  }
  @Post('tenant') tenant(
    @FromBody() _basket: Basket,
    @FromHeader('x-tenant') tenant: string,
    @Req() request: any,
  ) {
    return { tenant, type: request.headers['content-type'].split(';')[0] };
  }
  @Post('signed') @RequireSignature() signed() {
    return 'accepted';
  }
}

const KEYED_FORM = 'note=hot&lines.index=b&lines[b].qty=2';
const BASKET = { note: 'hot', lines: [{ qty: 2 }] };
const setup = { controllers: [BasketController], mvc: { signatures } };

async function createApp(adapter: any) {
  @Module({ imports: [MvcModule.forRoot(setup.mvc)], controllers: setup.controllers })
  class AppModule {}
  const app = await NestFactory.create(AppModule, adapter, { logger: false, forceCloseConnections: true });
  onTestFinished(() => app.close());
  return app;
}

async function listening(adapter: any) {
  const app = await createApp(adapter);
  await app.listen(0, '127.0.0.1');
  return app.getUrl();
}

async function start(platform: any, more: object) {
  const app = await startApp(platform, { ...setup, ...more });
  onTestFinished(app.close);
  return app;
}

describe.each(PLATFORMS)("beside the app's own parser on %s", (platform) => {
  const leavingJsonAs = (kind: 'buffer' | 'string') => (nest: any) => {
    const type = 'application/json';
    if (platform === 'express') return nest.use((kind === 'buffer' ? express.raw : express.text)({ type }));
    nest.useBodyParser(type, {}, (_request: unknown, body: Buffer, done: any) =>
      done(null, kind === 'buffer' ? body : body.toString()),
    );
  };

  it.each(['buffer', 'string'] as const)('binds JSON that was left as a %s', async (kind) => {
    const app = await start(platform, { main: leavingJsonAs(kind) });
    expect((await app.send('/baskets', { json: BASKET })).body).toEqual(BASKET);
    expect((await app.send('/baskets', { body: '{"note":', type: 'application/json' })).status).toBe(400);
  });

  it('does not take a JSON string for the JSON that it holds', async () => {
    const app = await start(platform, {});
    expect((await app.send('/baskets', { json: JSON.stringify(BASKET) })).status).toBe(400);
  });

  it.each([
    ['application/atom+xml', '<basket><note>hot</note></basket>'],
    ['application/merge-patch+json', '{ "note": "hot" }'],
    ['application/json', '{ "note": "hot" }'],
    ['application/x-www-form-urlencoded', 'note=hot'],
  ])('shows a guard the rawBody of %s', async (type, body) => {
    let seen: unknown;
    const canActivate = (context: any) => Boolean((seen = context.getArgByIndex(0).rawBody?.toString()));
    const app = await start(platform, {
      nest: { rawBody: true },
      main: (nest: any) => nest.useGlobalGuards({ canActivate }),
    });
    expect([(await app.send('/baskets', { type, body })).body, seen]).toEqual([{ note: 'hot' }, body]);
  });
});

describe('on Express', () => {
  const rewriting = (request: any, _response: unknown, next: any) => {
    request.method = request.query._method ?? request.method;
    request.url = request.url.replace(/^\/en\//, '/');
    next();
  };

  it.each([true, false])('binds a form exactly after a rewrite (bodyParser: %s)', async (bodyParser) => {
    const app = await start('express', { nest: { bodyParser }, main: (nest: any) => nest.use(rewriting) });
    expect((await app.send('/basket?_method=PUT', { form: KEYED_FORM })).body).toEqual(BASKET);
    expect((await app.send('/en/baskets', { form: KEYED_FORM })).body).toEqual(BASKET);
    const zipped = { form: gzipSync(KEYED_FORM), headers: { 'content-encoding': 'gzip' } };
    expect((await app.send('/en/baskets', zipped)).body).toEqual(BASKET);
  });

  it('verifies the hash of a body after a rewrite', async () => {
    const app = await start('express', { main: (nest: any) => nest.use(rewriting) });
    const post = (body: string) =>
      app.send('/en/signed', {
        body,
        type: 'application/json',
        ...sign(`${app.url}/en/signed`, { hashed: '{"a":1}' }),
      });
    expect([(await post('{"a":1}')).status, (await post('{"a":2}')).status]).toEqual([201, 401]);
  });

  it.each([true, false])(
    "binds a form exactly behind the host's urlencoded({ extended: %s })",
    async (extended) => {
      let verified = '';
      const parser = express.urlencoded({
        extended,
        verify: (_request, _response, bytes) => (verified = String(bytes)),
      });
      const url = await listening(new ExpressAdapter(express().use(parser)));
      expect([(await send(url, '/baskets', { form: KEYED_FORM })).body, verified]).toEqual([
        BASKET,
        KEYED_FORM,
      ]);
    },
  );

  it.each([
    [false, KEYED_FORM],
    [true, 'note=hot&lines[0][qty]=2'],
  ])('binds what a parent app has parsed (extended: %s)', async (extended, form) => {
    const app = await (await createApp(new ExpressAdapter())).init();
    const parent = express()
      .use(express.urlencoded({ extended }))
      .use('/shop', app.getHttpAdapter().getInstance());
    const server = parent.listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => void server.close());
    const url = `http://127.0.0.1:${(server.address() as any).port}`;
    expect((await send(url, '/shop/baskets', { form })).body).toEqual(BASKET);
  });
});

describe('on Fastify', () => {
  const hooks = {
    assigns: async (request: any) => void (request.headers = { 'x-tenant': 'checked' }),
    changes: async (request: any) => void (request.headers['x-tenant'] = 'checked'),
  };

  describe.each(['onRequest', 'preValidation'])('a header that an %s hook', (name) => {
    it.each(['assigns', 'changes'] as const)('%s outlasts the reading of any body', async (way) => {
      const app = await start('fastify', {
        main: (nest: any) => nest.getHttpAdapter().getInstance().addHook(name, hooks[way]),
      });
      const calls: [string, Call][] = [
        ['application/json', { json: {} }],
        ['application/x-www-form-urlencoded', { form: 'note=a' }],
        ['multipart/form-data', { multipart: multipart(['note', 'a']) }],
        ['text/xml', { type: 'text/xml', body: '<basket/>' }],
      ];
      for (const [type, call] of calls) {
        const { body } = await app.send('/tenant', { ...call, headers: { 'x-tenant': 'claimed' } });
        expect(body).toEqual({ tenant: 'checked', type });
      }
    });
  });

  it.each(['function', 'promise'])(
    'runs a plugin once that only has options like a view engine (%s)',
    async (kind) => {
      let runs = 0;
      const plugin = async () => void runs++;
      const given = kind === 'function' ? plugin : Promise.resolve({ default: plugin });
      await start('fastify', {
        main: (nest: any) => void nest.register(given, { engine: 'print', layout: 'wide' }),
      });
      expect(runs).toBe(1);
    },
  );

  it('notices an HTTP/2 body that no header announces, and is not misled by an empty one', async () => {
    const url = await listening(new FastifyAdapter({ http2: true } as any));
    const client = connect(url);
    onTestFinished(() => client.destroy());
    const statusOf = async (path: string, body?: string) => {
      const { headers } = sign(url + path, { method: 'POST' });
      const stream = client
        .request({ ':method': 'POST', ':path': path, ...headers })
        .end(body)
        .resume();
      return (await once(stream, 'response'))[0][':status'];
    };
    expect([await statusOf('/signed', 'unsigned'), await statusOf('/signed')]).toEqual([401, 201]);
    expect([await statusOf('/baskets', 'note=hot'), await statusOf('/baskets')]).toEqual([415, 201]);
  });
});
