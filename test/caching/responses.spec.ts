import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import {
  ClassSerializerInterceptor,
  Controller,
  ForbiddenException,
  Get,
  Header,
  HttpCode,
  NotFoundException,
  Param,
  Redirect,
  Render,
  Res,
  StreamableFile,
  UseInterceptors,
  type NestInterceptor,
} from '@nestjs/common';
import { Exclude } from 'class-transformer';
import { content, notFound, OutputCache, view, xml } from 'nestjs-mvc-kit';
import { catchError, map, of, tap, timeout } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { type AppSetup, PLATFORMS } from '../support/app.js';
import { essenceOf, open, require, withHeaders, withViews } from './support.js';

let runs = 0;
let renders = 0;
beforeEach(() => void (runs = renders = 0));

const model = () => ({ title: `Run ${++runs}`, name: 'Zoë', count: () => ++renders });
const LONG = 'long text '.repeat(500);
const rawOf = (res: any) => (res.hijack?.(), res.raw ?? res);

class Account {
  name = `account ${++runs}`;
  @Exclude() password = 'secret';
}

const after = (operator: (response: any) => any): NestInterceptor => ({
  intercept: (context, next) => next.handle().pipe(operator(context.switchToHttp().getResponse())),
});

@Controller()
@OutputCache({ duration: 60 })
class Responses {
  @Get('json') json() {
    return { run: ++runs, toJSON: () => ({ run: runs, serialised: ++renders }) };
  }
  @Get('text') text() {
    return `é ${++runs}`;
  }
  @Get('null') null() {
    runs++;
    return null;
  }
  @Get('nothing') @HttpCode(204) nothing() {
    runs++;
  }
  @Get('render') @Render('page.ejs') render() {
    return model();
  }
  @Get('view') view() {
    return view('page.ejs', model());
  }
  @Get('xml') xml() {
    return xml({ order: { run: ++runs } });
  }
  @Get('bytes') bytes() {
    return content(Buffer.from([0, 255, 128, ++runs]), { contentType: 'image/png' });
  }
  @Get('moved') @Redirect('/new', 301) moved() {
    runs++;
  }
  @Get('declared') @Header('Content-Type', 'text/csv') @Header('X-Kind', 'csv') declared() {
    return `a,${++runs}`;
  }

  @Get('partial')
  partial(@Res({ passthrough: true }) res: any) {
    res.status(206).header('X-Total-Count', '90').header('Link', ['<a>', '<b>']).removeHeader('X-Powered-By');
    return [++runs];
  }

  @Get('res') res(@Res() res: any) {
    res.status(203).header('X-Own', 'yes').send({ run: ++runs });
  }
  @Get('res-returned') resReturned(@Res() res: any) {
    res.send(`run ${++runs}`);
    return { ignored: true };
  }
  @Get('res-later') resLater(@Res() res: any) {
    setTimeout(() => res.send({ run: ++runs }), 5);
  }

  @Get('file') file() {
    return new StreamableFile(Readable.from([Buffer.from('one '), Buffer.from(`${++runs}`)]), {
      type: 'text/csv',
      disposition: 'attachment',
    });
  }

  @Get('written')
  written(@Res() res: any) {
    const raw = rawOf(res).writeHead(200, { 'Content-Type': 'text/csv', 'X-Own': 'yes' });
    raw.write('6f6e6520', 'hex');
    raw.end(`${++runs}`);
  }

  @Get('long') long() {
    return { run: ++runs, LONG };
  }
  @Get('long-file') longFile() {
    return new StreamableFile(Readable.from([LONG, `${++runs}`]), { type: 'text/csv' });
  }

  @Get('zipped')
  zipped(@Res() res: any) {
    res
      .type('text/plain')
      .header('Content-Encoding', 'gzip')
      .send(gzipSync(`${++runs}`));
  }

  @Get('dated')
  dated(@Res({ passthrough: true }) res: any) {
    res.header('ETag', '"v1"').header('Last-Modified', 'Tue, 01 Jan 2030 00:00:00 GMT');
    return { run: ++runs };
  }

  @Get('account') @UseInterceptors(ClassSerializerInterceptor) account() {
    return new Account();
  }

  @Get('wrapped')
  @UseInterceptors(
    after((res) =>
      map(
        (data: any) => (res.header('X-Timing', `${++renders}`).header('X-Count', `${data.length}`), { data }),
      ),
    ),
  )
  wrapped() {
    return [++runs, 0];
  }

  @Get('vetoed')
  @UseInterceptors(
    after(() =>
      tap(() => {
        if (++renders > 1) throw new ForbiddenException();
      }),
    ),
  )
  vetoed() {
    return { run: ++runs };
  }

  @Get('throws') throws() {
    throw new NotFoundException(`${++runs}`);
  }
  @Get('not-found') notFound() {
    runs++;
    return notFound();
  }
  @Get('status/:code') status(@Param('code') code: string, @Res({ passthrough: true }) res: any) {
    res.status(Number(code));
    return { run: ++runs };
  }
  @Get('header/:name/:value') header(@Param() { name, value }: any, @Res({ passthrough: true }) res: any) {
    res.header(name, value);
    return `${++runs}`;
  }
  @Get('rescued') @UseInterceptors(after(() => catchError(() => of('fallback')))) rescued() {
    throw new Error(`${++runs}`);
  }
  @Get('late') @UseInterceptors(after(() => timeout({ first: 5, with: () => of('fallback') }))) async late() {
    runs++;
    await sleep(50);
  }

  @Get('broken-file')
  brokenFile() {
    runs++;
    return new StreamableFile(
      Readable.from(
        (async function* () {
          yield 'start';
          await sleep(10);
          throw new Error('disk');
        })(),
      ),
    );
  }

  @Get('broken-pipe')
  brokenPipe(@Res() res: any) {
    const [raw, source] = [rawOf(res), new Readable({ read() {} })];
    source.on('error', () => raw.end()).pipe(raw.writeHead(200));
    source.push(`start ${++runs}`);
    setTimeout(() => source.destroy(new Error('disk')), 10);
  }

  @Get('short')
  short(@Res() res: any) {
    rawOf(res).writeHead(200, { 'Content-Length': 50, Connection: 'close' }).end(`${++runs}`);
  }

  @Get('session')
  session(@Res({ passthrough: true }) res: any) {
    (res.request ?? res.req).session.seen = true;
    return { run: ++runs };
  }
}

describe.each(PLATFORMS)('stored responses on %s', (platform) => {
  const start = (setup: AppSetup = {}) =>
    open(platform, { controllers: [Responses], main: withViews, ...setup });

  it.each([
    ['json', 200, '{"run":1,"serialised":1}'],
    ['text', 200, 'é 1'],
    ['null', 200, ''],
    ['nothing', 204, ''],
    ['render', 200, '<h1>Run 1</h1><p>Hello, Zoë.</p><i>1</i>'],
    ['view', 200, '<h1>Run 1</h1><p>Hello, Zoë.</p><i>1</i>'],
    ['xml', 200, '<run>1</run>'],
    ['bytes', 200, '\x01'],
    ['moved', 301, ''],
    ['declared', 200, 'a,1'],
    ['partial', 206, '[1]'],
    ['res', 203, '{"run":1}'],
    ['res-returned', 200, 'run 1'],
    ['res-later', 200, '{"run":1}'],
    ['account', 200, '{"name":"account 1"}'],
  ])('a hit on /%s equals the miss, and nothing runs again', async (path, status, text) => {
    const app = await start();
    const [miss, hit] = [await app.send(`/${path}`), await app.send(`/${path}`)];
    expect([miss.headers['x-cache'], hit.headers['x-cache'], hit.status]).toEqual(['MISS', 'HIT', status]);
    expect(hit.text).toContain(text);
    expect(essenceOf(hit)).toEqual(essenceOf(miss));
    expect([runs, renders <= 1, miss.headers.age, hit.headers.age]).toEqual([1, true, undefined, '0']);
  });

  it.each(['/file', '/written'])('stores the stream of %s', async (path) => {
    const app = await start();
    const [miss, hit] = [await app.send(path), await app.send(path)];
    const { 'transfer-encoding': _, ...headers } = essenceOf(miss).headers;
    expect([miss.text, hit.text, hit.headers['x-cache']]).toEqual(['one 1', 'one 1', 'HIT']);
    expect(hit.headers).toMatchObject({ ...headers, 'content-length': '5', etag: expect.any(String) });
  });

  it.each([
    '/throws',
    '/not-found',
    '/status/503',
    '/status/404',
    '/status/302',
    '/rescued',
    '/late',
    '/header/set-cookie/a=1',
    '/header/vary/*',
    '/header/cache-control/no-store',
    '/header/cache-control/private',
    '/broken-file',
    '/broken-pipe',
    '/short',
  ])('never stores %s', async (path) => {
    const app = await start();
    for (let count = 0; count < 2; count++) await app.send(path).catch(() => undefined);
    expect(runs).toBe(2);
  });

  it('sends a body over maxBodyBytes in full, without storing it', async () => {
    const app = await start({ mvc: { cache: { maxBodyBytes: 1000 } } });
    expect(await app.marks('/long', '/long', '/long-file', '/long-file', '/text', '/text')).toBe(
      'MISS MISS MISS MISS MISS HIT',
    );
    expect((await app.send('/long-file')).text).toBe(`${LONG}6`);
  });

  describe('HEAD', () => {
    const HEAD = { method: 'HEAD' };

    it('is answered from the entry of a GET', async () => {
      const app = await start();
      const [get, head] = [await app.send('/json'), await app.send('/json', HEAD)];
      expect(head.headers['x-cache']).toBe('HIT');
      expect(essenceOf(head)).toEqual({ ...essenceOf(get), bytes: '' });
    });

    it.each(['/json', '/file'])('to %s is stored, but never gives a GET its empty body', async (path) => {
      const app = await start();
      const [miss, hit] = [await app.send(path, HEAD), await app.send(path, HEAD)];
      expect(hit.headers['x-cache']).toBe('HIT');
      expect(essenceOf(hit)).toEqual(essenceOf(miss));
      expect((await app.send(path)).text).toContain('2');
    });
  });

  describe('revalidation', () => {
    it('answers 304 to a matching ETag, weak or in a list', async () => {
      const app = await start();
      const etag = (await app.send('/json')).headers.etag!;
      for (const tags of [etag, etag.replace('W/', ''), `"other", ${etag}`, '*']) {
        const reply = await app.send('/json', withHeaders({ 'if-none-match': tags }));
        expect([reply.status, reply.text, reply.headers.etag, reply.headers['x-cache']]).toEqual([
          304,
          '',
          etag,
          'HIT',
        ]);
      }
      expect((await app.send('/json', withHeaders({ 'if-none-match': '"other"' }))).status).toBe(200);
    });

    it('stores the full response when the miss itself is a 304', async () => {
      const app = await start();
      const miss = await app.send('/dated', withHeaders({ 'if-none-match': '"v1"' }));
      const hit = await app.send('/dated');
      expect(miss.headers).not.toHaveProperty('content-length');
      expect([miss.status, miss.text, hit.status, hit.body]).toEqual([304, '', 200, { run: 1 }]);
    });

    it('compares If-Modified-Since with Last-Modified, unless there is an If-None-Match', async () => {
      const app = await start();
      const statusFor = async (year: number, more = {}) =>
        (
          await app.send(
            '/dated',
            withHeaders({ 'if-modified-since': new Date(`${year}`).toUTCString(), ...more }),
          )
        ).status;
      expect([
        await statusFor(2029),
        await statusFor(2030),
        await statusFor(2030, { 'if-none-match': '"v0"' }),
      ]).toEqual([200, 304, 200]);
    });
  });

  describe("beside the app's own", () => {
    it('interceptors: they wrap once, and run on a hit', async () => {
      const app = await start();
      const [miss, hit] = [await app.send('/wrapped'), await app.send('/wrapped')];
      expect([miss.body, hit.body]).toEqual([{ data: [1, 0] }, { data: [1, 0] }]);
      expect(hit.headers).toMatchObject({ 'x-cache': 'HIT', 'x-timing': '2', 'x-count': '2' });
    });

    it('interceptors: they can still refuse a hit', async () => {
      const app = await start();
      await app.send('/vetoed');
      expect((await app.send('/vetoed')).body).toMatchObject({ statusCode: 403 });
    });

    it('CORS and request ids: they are set afresh', async () => {
      let id = 0;
      const app = await start({
        main(nest) {
          nest.enableCors({ origin: ['https://a.test', 'https://b.test'] });
          nest.use((_req: any, res: any, next: any) => (res.setHeader('X-Request-Id', `${++id}`), next()));
        },
      });
      await app.send('/json', withHeaders({ origin: 'https://a.test' }));
      expect((await app.send('/json', withHeaders({ origin: 'https://b.test' }))).headers).toMatchObject({
        'x-cache': 'HIT',
        'x-request-id': '2',
        'access-control-allow-origin': 'https://b.test',
        vary: 'Origin',
      });
      expect((await app.send('/json')).headers).not.toHaveProperty('access-control-allow-origin');
    });

    it.each(['/long', '/long-file'])('compression: each client of %s gets its own encoding', async (path) => {
      const app = await start({
        main: (nest) =>
          platform === 'express'
            ? nest.use(require('compression')())
            : nest.register(require('@fastify/compress')),
      });
      const inEncoding = (encoding: string) => app.send(path, withHeaders({ 'accept-encoding': encoding }));
      const [gzip, plain, brotli] = [await inEncoding('gzip'), await app.send(path), await inEncoding('br')];
      expect(plain.text).toContain(LONG);
      expect([`${gunzipSync(gzip.bytes)}`, `${brotliDecompressSync(brotli.bytes)}`]).toEqual([
        plain.text,
        plain.text,
      ]);
      expect(runs).toBe(1);
    });

    it('encoding: it is kept from a client that did not ask for it', async () => {
      const app = await start();
      const gzip = withHeaders({ 'accept-encoding': 'gzip' });
      expect(await app.marks(['/zipped', gzip], ['/zipped', gzip], '/zipped')).toBe('MISS HIT MISS');
    });

    it('sessions: a cookie that is set last of all keeps the response out', async () => {
      const secret = 'a secret of at least thirty-two characters';
      const app = await start({
        async main(nest) {
          if (platform === 'express')
            return nest.use(require('express-session')({ secret, resave: false, saveUninitialized: false }));
          await nest.register(require('@fastify/cookie'));
          await nest.register(require('@fastify/session'), {
            secret,
            saveUninitialized: false,
            cookie: { secure: false },
          });
        },
      });
      expect((await app.send('/session')).headers['set-cookie']).toHaveLength(1);
      expect(await app.marks('/session', '/json', '/json')).toBe('MISS MISS HIT');
    });

    it.runIf(platform === 'fastify')('send hooks: each runs once on a hit, and sees text', async () => {
      const app = await start({
        main(nest) {
          const fastify = nest.getHttpAdapter().getInstance();
          fastify.addHook('preSerialization', async (_req: any, _reply: any, value: any) => ({ value }));
          fastify.addHook(
            'onSend',
            async (_req: any, _reply: any, text: string) => `[${text.toUpperCase()}]`,
          );
        },
      });
      await app.send('/res');
      expect((await app.send('/res')).text).toBe('[{"VALUE":{"RUN":1}}]');
    });
  });
});
