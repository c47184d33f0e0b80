import {
  BadGatewayException,
  Controller,
  Get,
  Header,
  InternalServerErrorException,
  type NestInterceptor,
  Param,
  Query,
  Req,
  Res,
  SerializeOptions,
  ServiceUnavailableException,
  UseInterceptors,
  Version,
  VersioningType,
} from '@nestjs/common';
import { arrayOf, BindDictionary, BindProperty, FromQuery, OutputCache } from 'nestjs-mvc-kit';
import { catchError, finalize, map, mergeMap, tap, throwError } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { type AppSetup, PLATFORMS } from '../support/app.js';
import { as, open, recordingLogger, withHeaders } from './support.js';

let runs = 0;
beforeEach(() => void (runs = 0));

const after = (operator: (request: any, response: any) => any): NestInterceptor => ({
  intercept: (context, next) =>
    next.handle().pipe(operator(context.getArgByIndex(0), context.getArgByIndex(1))),
});
const setting = (name: string, value: string): NestInterceptor => ({
  intercept: (context, next) => (context.getArgByIndex(1).header(name, value), next.handle()),
});
const middleware = (name: string, value: string) => (nest: any) =>
  nest.use((_request: any, response: any, next: any) => (response.setHeader(name, value), next()));

function sharedWith(...interceptors: NestInterceptor[]) {
  @Controller()
  @OutputCache({ shared: true })
  @UseInterceptors(...interceptors)
  class News {
    @Get('news') list() {
      runs++;
      return ['a', 'b'];
    }
    @Get('later') later(@Res() response: any) {
      runs++;
      setTimeout(() => response.send('later'), 5);
    }
    @Get('linked') linked(@Res({ passthrough: true }) response: any) {
      response.header('Link', '<own>');
      return [];
    }
  }
  return News;
}

class Paging {
  @BindProperty() size!: number;
}

class Filter {
  @BindProperty() name!: string;
  @BindProperty({ name: 'max' }) price!: number;
  @BindProperty() paging!: Paging;
}

@Controller()
@OutputCache({ shared: true })
class Actions {
  @Get('declared/no-store') @Header('Cache-Control', 'no-cache, No-Store') noStore() {
    return ++runs;
  }
  @Get('declared/private') @Header('Cache-Control', 'private') private() {
    return ++runs;
  }
  @Get('intercepted') @UseInterceptors(setting('Cache-Control', 'no-store')) intercepted() {
    return ++runs;
  }
  @Get('own/private') @OutputCache() @Header('Cache-Control', 'private') ownPrivate() {
    return ++runs;
  }
  @Get('set/:name') set(
    @Param('name') name: string,
    @Query('to') to: string,
    @Res({ passthrough: true }) res: any,
  ) {
    res.header(name, to);
    return ++runs;
  }
  @Get('plain') plain() {
    return ++runs;
  }
  @Get('declared/origin') @Header('Vary', 'Origin') origin() {
    return ++runs;
  }
  @Get('intercepted/origin') @UseInterceptors(setting('Vary', 'Origin')) interceptedOrigin() {
    return ++runs;
  }

  @Get('change/:what')
  @OutputCache({ shared: true, location: 'any' })
  change(@Param('what') what: string, @Req() request: any) {
    if (what === 'in') request.user = { id: 'ida' };
    if (what === 'out') request.user = undefined;
    if (what === 'roles') request.user.roles = ['admin'];
    if (what === 'session') request.session.userId = 'ida';
    return ++runs;
  }

  @Get('edge')
  @Header('Cache-Control', 's-maxage=600, max-age=5')
  @Header('CDN-Cache-Control', 'max-age=600')
  @Header('Surrogate-Control', 'max-age=600')
  edge() {
    return ++runs;
  }

  @Get('model') @OutputCache({ varyByQuery: ['filter'] }) model(@FromQuery('filter') filter: Filter) {
    return filter;
  }
  @Get('list') @OutputCache({ varyByQuery: ['ids'] }) list(
    @FromQuery('ids', { type: arrayOf(Number) }) ids: number[],
  ) {
    return ids;
  }
  @Get('map') @OutputCache({ varyByQuery: ['qty'] }) map(@BindDictionary('qty') qty: Map<string, string>) {
    return [...qty];
  }
}

describe.each(PLATFORMS)('what one caller must not get from another, on %s', (platform) => {
  const start = (setup: AppSetup = {}) => open(platform, { controllers: [Actions], ...setup });
  const onRequest = (nest: any, hook: (request: any, response: any) => void) => {
    const step = (request: any, response: any, next: any) => (hook(request, response), next());
    if (platform === 'express') nest.use(step);
    else nest.getHttpAdapter().getInstance().addHook('onRequest', step);
  };

  describe("a header of an interceptor's", () => {
    const renew = (request: any, response: any) =>
      request.user && response.header('X-Token', `of-${request.user.id}`);

    async function startWith(...interceptors: NestInterceptor[]) {
      const logger = recordingLogger();
      return {
        ...(await start({ controllers: [sharedWith(...interceptors)], nest: { logger } })),
        lines: logger.lines,
      };
    }

    it.each<[string, string, NestInterceptor]>([
      ['in tap', '/news', after((request, response) => tap(() => renew(request, response)))],
      [
        'after a wait',
        '/news',
        after((req, res) => mergeMap(async (value) => (await null, renew(req, res), value))),
      ],
      ['in finalize', '/news', after((request, response) => finalize(() => renew(request, response)))],
      ['before a handler with @Res() sends', '/later', after((req, res) => tap(() => renew(req, res)))],
    ])('goes to its own caller alone, when it is set %s', async (_name, path, interceptor) => {
      const app = await startWith(interceptor);
      const seen = [];
      for (const call of [as('ida'), as('ode'), {}, {}, as('ida')]) {
        const { status, headers } = await app.send(path, call);
        seen.push(`${status} ${headers['x-cache']} ${headers['x-token']}`);
      }
      expect(seen).toEqual([
        '200 MISS of-ida',
        '200 HIT of-ode',
        '200 BYPASS undefined',
        '200 MISS undefined',
        '200 HIT of-ida',
      ]);
    });

    it.each<[string, object, (request: any) => unknown]>([
      ['the id of a user', as('7'), (request) => request.user?.id],
      ["a visitor's key", withHeaders({ 'x-key': 'secret' }), (request) => request.headers['x-key']],
    ])('does not fill in %s for a caller who has none', async (_name, call, read) => {
      const app = await startWith(after((req, res) => tap(() => res.header('X-Token', `of-${read(req)}`))));
      await app.send('/news', call);
      expect((await app.send('/news')).headers['x-token']).toBe('of-undefined');
    });

    it("does not give a visitor's to a user", async () => {
      const app = await startWith(after((req, res) => tap(() => req.user || res.header('X-Guest', 'pass'))));
      await app.send('/news');
      expect((await app.send('/news', as('ida'))).headers).not.toHaveProperty('x-guest');
    });

    it('is never lost when only the value gives it: the handler answers, and the log says why', async () => {
      const app = await startWith(
        after((_request, res) =>
          tap((value) => Array.isArray(value) && res.header('X-Total', `${value.length}`)),
        ),
      );
      for (let count = 0; count < 3; count++)
        expect(await app.send('/news')).toMatchObject({ body: ['a', 'b'], headers: { 'x-total': '2' } });
      expect(app.lines).toEqual([expect.stringMatching(/^warn News.list: .* x-total .* no longer cached/)]);
    });

    it("keeps the handler's part of a list that it adds to", async () => {
      const app = await startWith(
        after((_request, res) =>
          tap(() => res.header('Link', [res.getHeader('link') ?? [], '<next>'].flat())),
        ),
      );
      await app.send('/linked');
      expect((await app.send('/linked')).headers.link).toBe('<own>, <next>');
    });

    it('is not replayed when a serialisation hook set it', async () => {
      const app = await start({
        main(nest) {
          if (platform === 'fastify') {
            const hook = async (request: any, reply: any, value: unknown) => (renew(request, reply), value);
            return nest.getHttpAdapter().getInstance().addHook('preSerialization', hook);
          }
          onRequest(nest, (request, response) => {
            const json = response.json.bind(response);
            response.json = (value: unknown) => (renew(request, response), json(value));
          });
        },
        controllers: [sharedWith()],
      });
      expect((await app.send('/news', as('ida'))).headers['x-token']).toBe('of-ida');
      expect((await app.send('/news')).headers).not.toHaveProperty('x-token');
    });

    describe('when it fails on a hit', () => {
      const reading = after(() => map((value: any) => value.join()));

      it('the hit is sent, and that is logged once', async () => {
        const app = await startWith(reading);
        expect(await app.marks('/news', '/news', '/news')).toBe('MISS HIT HIT');
        expect(app.lines).toEqual([
          expect.stringMatching(/^warn News.list: an interceptor failed on a hit.*TypeError/),
        ]);
      });

      it.each([
        [503, ServiceUnavailableException],
        [500, InternalServerErrorException],
      ])('a deliberate %i goes through', async (status, Exception) => {
        const app = await startWith(
          after((request) =>
            tap(() => {
              if (request.headers['x-down']) throw new Exception();
            }),
          ),
        );
        await app.send('/news');
        expect((await app.send('/news', withHeaders({ 'x-down': '1' }))).status).toBe(status);
        expect(await app.marks('/news')).toBe('HIT');
      });

      it("a 500 from checking {} against the action's response schema does not", async () => {
        const checking = after(() =>
          tap((value) => {
            if (!Array.isArray(value)) throw new InternalServerErrorException();
          }),
        );
        const News = sharedWith(checking);
        SerializeOptions({ schema: {} } as never)(News);
        expect(await (await start({ controllers: [News] })).marks('/news', '/news')).toBe('MISS HIT');
        expect(runs).toBe(1);
      });

      it('a 502 that only wraps its failure to read the value does not', async () => {
        const app = await startWith(
          after(() => catchError(() => throwError(() => new BadGatewayException()))),
          reading,
        );
        await app.send('/news');
        expect(await app.send('/news')).toMatchObject({ status: 200, text: 'a,b' });
      });
    });
  });

  describe('Cache-Control', () => {
    it.each(['/declared/no-store', '/declared/private', '/intercepted'])(
      'keeps %s out of the store',
      async (path) => {
        expect(await (await start()).marks([path, as('ida')], [path, as('ode')])).toBe('BYPASS BYPASS');
      },
    );

    it("private still lets a user's own entry be stored", async () => {
      const ida: [string, object] = ['/own/private', as('ida')];
      expect(await (await start()).marks(ida, ida, '/own/private')).toBe('MISS HIT BYPASS');
    });

    it('is no verdict when middleware sets it, unless the action says the same', async () => {
      const app = await start({ main: middleware('Cache-Control', 'private') });
      const same = '/set/cache-control?to=private';
      expect(await app.marks('/plain', '/plain', same, same, '/declared/private')).toBe(
        'MISS HIT MISS MISS BYPASS',
      );
    });

    it('becomes private, for CDNs too, when a cookie is set as the head is written', async () => {
      const app = await start({
        main: (nest) =>
          nest.use((request: any, response: any, next: any) => {
            const { writeHead } = response;
            if (request.headers['x-new'])
              response.writeHead = (...args: any[]) =>
                writeHead.apply(response.setHeader('Set-Cookie', 'a=1'), args);
            next();
          }),
      });
      const seen = [];
      for (const call of [withHeaders({ 'x-new': '1' }), {}, withHeaders({ 'x-new': '1' })]) {
        const { headers } = await app.send('/edge', call);
        expect(headers['surrogate-control']).toBe(headers['cdn-cache-control']);
        seen.push([headers['x-cache'], headers['cache-control'], headers['cdn-cache-control']]);
      }
      expect(seen).toEqual([
        ['MISS', 'private, max-age=5', 'no-store'],
        ['MISS', 's-maxage=600, max-age=5', 'max-age=600'],
        ['HIT', 'private, max-age=5', 'no-store'],
      ]);
    });
  });

  it.each([
    ['in', {}],
    ['out', as('ida')],
    ['roles', as('ida')],
    ['session', {}],
  ])('a shared action that changes who is calling (%s) is neither stored nor public', async (what, call) => {
    const app = await start({ main: (nest) => onRequest(nest, (request) => (request.session = {})) });
    await app.send(`/change/${what}`, call);
    expect(await app.send(`/change/${what}`, call)).toMatchObject({
      text: '2',
      headers: { 'cache-control': 'private, max-age=60' },
    });
  });

  it.each([
    ['/declared/origin', false],
    ['/declared/origin', true],
    ['/intercepted/origin', false],
    ['/set/vary?to=Origin', true],
  ])('Vary: Origin keeps the origins of %s apart (with CORS: %s)', async (path, hasCors) => {
    const app = await start({ main: (nest) => hasCors && nest.enableCors({ origin: true }) });
    const from = (origin: string): [string, object] => [path, withHeaders({ origin })];
    expect(await app.marks(from('https://a.test'), from('https://b.test'), from('https://a.test'))).toBe(
      'MISS MISS HIT',
    );
  });

  it.each([
    ['/model', ['name=rope', 'NAME=sail', 'max=5', 'paging.size=2', 'filter.name=oar']],
    ['/list', ['[0]=1', '[0]=2', 'ids=3']],
    ['/map', ['qty_1=5', 'qty_1=6', '[2]=7', 'qty[3]=8']],
  ])(
    'varyByQuery covers every key that the argument of %s binds from, and no other',
    async (path, queries) => {
      const app = await start();
      const bodies = new Set();
      for (const query of ['', ...queries]) bodies.add((await app.send(`${path}?${query}`)).text);
      expect(bodies.size).toBe(queries.length + 1);
      expect(await app.marks(`${path}?utm=1&${queries[0]}`)).toBe('HIT');
    },
  );

  it.each<[string, any, (version: string) => Record<string, string>]>([
    ['X-Version', { type: VersioningType.HEADER, header: 'X-Version' }, (v) => ({ 'x-version': v })],
    [
      'Accept',
      { type: VersioningType.MEDIA_TYPE, key: 'v=' },
      (v) => ({ accept: `application/json;v=${v}` }),
    ],
    [
      'x-own',
      { type: VersioningType.CUSTOM, extractor: (req: any) => req.headers['x-own'] },
      (v) => ({ 'x-own': v }),
    ],
  ])('%s is in Vary and in the key when it chooses the version', async (name, versioning, headersFor) => {
    @Controller()
    class Rates {
      @Get() @Version(['1', '2']) @OutputCache({ location: 'any', shared: true }) show(@Req() request: any) {
        return request.headers[name.toLowerCase()];
      }
    }
    const app = await start({ controllers: [Rates], main: (nest) => nest.enableVersioning(versioning) });
    for (const [version, mark] of [
      ['1', 'MISS'],
      ['2', 'MISS'],
      ['1', 'HIT'],
    ] as const) {
      const headers = headersFor(version);
      expect(await app.send('/', { headers })).toMatchObject({
        text: Object.values(headers)[0],
        headers: { vary: name, 'x-cache': mark },
      });
    }
  });
});
