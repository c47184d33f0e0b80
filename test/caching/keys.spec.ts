import {
  All,
  Body,
  type CanActivate,
  Controller,
  Cookies,
  Get,
  Headers,
  Ip,
  Post,
  Query,
  Req,
  Res,
  Session,
  UseGuards,
  VersioningType,
} from '@nestjs/common';
import {
  AcceptAjax,
  type AuthorizationContext,
  Authorize,
  FromCookie,
  FromHeader,
  FromQuery,
  FromRoute,
  FromSession,
  OutputCache,
  view,
  WhenHeader,
} from 'nestjs-mvc-kit';
import { beforeEach, describe, expect, it } from 'vitest';
import { type AppSetup, type Call, PLATFORMS } from '../support/app.js';
import { as, open, withHeaders, withViews } from './support.js';

let runs = 0;
let owner = 'ann';
let isOpen = true;
beforeEach(() => void ([runs, owner, isOpen] = [0, 'ann', true]));

const door: CanActivate = { canActivate: () => isOpen };

class Owns {
  authorize({ user }: AuthorizationContext) {
    return user.id === owner;
  }
}

@Controller()
class Keys {
  @Get('me') @OutputCache() me(@Req() request: any) {
    return { id: request.user?.id };
  }
  @Get('shared') @OutputCache({ shared: true }) shared() {
    return ++runs;
  }
  @Get('guarded') @OutputCache() @UseGuards(door) guarded() {
    return ++runs;
  }
  @Get('guarded-shared') @UseGuards(door) @OutputCache({ shared: true }) guardedShared() {
    return ++runs;
  }
  @Get('owned/:id') @OutputCache({ shared: true }) @Authorize(Owns) owned(@FromRoute('id') id: number) {
    return { id };
  }
  @Get('signs-in') @OutputCache() signsIn(@Req() request: any) {
    request.user = { id: 'ann' };
    return ++runs;
  }
  @Get('query') @OutputCache() query(@Query() query: object) {
    return query;
  }
  @Get('paged') @OutputCache({ varyByQuery: ['page', 'filter'] }) paged() {
    return ++runs;
  }
  @Get('unqueried') @OutputCache({ varyByQuery: [] }) unqueried() {
    return ++runs;
  }
  @Get('by-header') @OutputCache({ varyByHeader: ['X-A', 'X-B'] }) byHeader() {
    return ++runs;
  }
  @Get('by-custom') @OutputCache({ varyByCustom: async ({ headers }) => `${headers['x-a']}` }) byCustom() {
    return ++runs;
  }
  @Get('by-object') @OutputCache({ varyByCustom: () => new Map() as never }) byObject() {
    return ++runs;
  }
  @Get('by-vary') @OutputCache() byVary(@Res({ passthrough: true }) res: any) {
    res.header('Vary', 'x-A');
    return ++runs;
  }
  @Get('bound-header') @OutputCache() boundHeader(@FromHeader('x-a') a?: string) {
    return { a };
  }
  @Get('nest-header') @OutputCache() nestHeader(@Headers('X-A') a?: string) {
    return { a };
  }
  @Get('nest-headers') @OutputCache() nestHeaders(@Headers() all: any) {
    return { a: all['x-a'] };
  }
  @Get('bound-cookie') @OutputCache({ shared: true }) boundCookie(@FromCookie('a') a?: string) {
    return { a };
  }
  @Get('nest-cookie') @OutputCache({ shared: true }) nestCookie(@Cookies('a') a?: string) {
    return { a };
  }
  @Get('bound-session') @OutputCache({ shared: true }) boundSession(@FromSession('a') a?: string) {
    return { a };
  }
  @Get('nest-session') @OutputCache({ shared: true }) nestSession(@Session() session: any) {
    return { a: session.a };
  }
  @Get('nest-ip') @OutputCache() nestIp(@Ip() ip: string) {
    return { ip };
  }
  @Get('zoned') @OutputCache() zoned(@FromQuery('at') at: Date) {
    return { at };
  }
  @Get('body') @OutputCache() body(@Body() body: unknown) {
    return { body };
  }
  @Get('page') @OutputCache() @AcceptAjax() page() {
    return view('page.ejs', { title: 'T', name: 'N', count: () => 0 });
  }
  @Post('post') @OutputCache() post() {
    return ++runs;
  }
  @All('all') @OutputCache() all() {
    return ++runs;
  }
}

@Controller('selected')
@OutputCache()
class Selected {
  @Get() @WhenHeader('x-a', 'beta') beta() {
    return 'beta';
  }
  @Get() usual() {
    return 'usual';
  }
}

function versioned(version: string) {
  @Controller({ path: 'versioned', version })
  class Versioned {
    @Get() @OutputCache() get() {
      return { version };
    }
  }
  return Versioned;
}

function withSession(nest: any, platform: string) {
  const attach = (request: any, _response: any, next: any) => {
    request.session = { a: request.headers['x-a'], cookie: { expires: Math.random() } };
    next();
  };
  if (platform === 'express') nest.use(attach);
  else nest.getHttpAdapter().getInstance().addHook('onRequest', attach);
}

describe.each(PLATFORMS)('cache keys on %s', (platform) => {
  const start = (setup: AppSetup = {}) =>
    open(platform, { controllers: [Keys], providers: [Owns], ...setup });
  const each = (path: string, ...calls: Call[]) => calls.map((call): [string, Call] => [path, call]);

  describe('users', () => {
    it('gives each user, and visitors, their own entry', async () => {
      const app = await start();
      const replies = [];
      for (const call of [as('ann'), as('bob'), {}, as('ann'), as('bob'), {}])
        replies.push(await app.send('/me', call));
      expect(replies.map(({ body }) => body.id)).toEqual(['ann', 'bob', undefined, 'ann', 'bob', undefined]);
      expect(replies.map(({ headers }) => headers['x-cache']).join()).toBe('MISS,MISS,MISS,HIT,HIT,HIT');
    });

    it('does not serve what was made for other roles', async () => {
      const app = await start();
      expect(await app.marks(...each('/me', as('ann', { 'x-roles': 'admin' }), as('ann')))).toBe('MISS MISS');
    });

    it.each([{ authorization: 'Bearer x' }, { cookie: 'sid=1' }])(
      'is bypassed for an unknown caller with %o, unless shared',
      async (headers) => {
        const app = await start();
        const call = withHeaders(headers as never);
        expect(await app.marks(...each('/me', call, {}, call, as('ann', headers), as('ann', headers)))).toBe(
          'BYPASS MISS BYPASS MISS HIT',
        );
        expect(await app.marks(...each('/shared', call, {}, as('ann'), call))).toBe('MISS HIT HIT HIT');
      },
    );

    it('is bypassed for a request.user that has no id', async () => {
      const app = await start({ mvc: { user: () => undefined } });
      expect(await app.marks(...each('/me', as('ann'), as('bob')))).toBe('BYPASS BYPASS');
    });

    it("is bypassed for an unknown caller behind the app's own guard, unless shared", async () => {
      const app = await start();
      expect(await app.marks(...each('/guarded', {}, {}, as('ann'), as('ann')))).toBe(
        'BYPASS BYPASS MISS HIT',
      );
      expect(await app.marks('/guarded-shared', '/guarded-shared')).toBe('MISS HIT');
    });

    it('runs guards, binding and policies before every hit', async () => {
      const app = await start();
      expect(await app.marks('/guarded-shared', ...each('/owned/1', as('ann'), as('ann')))).toBe(
        'MISS MISS HIT',
      );
      [isOpen, owner] = [false, 'bob'];
      const refused = [app.send('/guarded-shared'), app.send('/owned/1', as('ann')), app.send('/owned/1')];
      expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([403, 403, 401]);
      expect(await app.marks(['/owned/1', as('bob')])).toBe('HIT');
    });

    it('does not store the response of an action that signed someone in', async () => {
      expect(await (await start()).marks('/signs-in', '/signs-in')).toBe('MISS MISS');
    });
  });

  describe('the URL', () => {
    it.each([
      ['a=1&b=2', 'b=2&a=1', 'HIT'],
      ['', '&', 'HIT'],
      ['a=1', 'a=2', 'MISS'],
      ['a=1', 'A=1', 'MISS'],
      ['s=a&s=b', 's=b&s=a', 'MISS'],
      ['s=a&S=b', 'S=b&s=a', 'MISS'],
      ['s=a&%73[]=b', '%73[]=b&s=a', 'MISS'],
      ['a=1&b=2', 'a=1%26b%3D2', 'MISS'],
      ['s=a&s=b', 's=a,b', 'MISS'],
      ['a=%1E%00', 'a=%1E%00', 'HIT'],
      ['a=%ff', 'a=%fe', 'MISS'],
      ['__proto__=1&%=2', '%=2&__proto__=1', 'HIT'],
      [`a=1${'&z'.repeat(1000)}`, `${'z&'.repeat(1000)}a=1`, 'MISS'],
    ])('tells queries apart only where they may bind differently (%#)', async (first, second, mark) => {
      expect(await (await start()).marks(`/query?${first}`, `/query?${second}`)).toBe(`MISS ${mark}`);
    });

    it('keeps only the keys of varyByQuery, in every spelling that binds', async () => {
      const app = await start();
      expect(await app.marks('/paged?page=1', '/paged?utm=x&page=1', '/paged', '/paged?utm=x')).toBe(
        'MISS HIT MISS HIT',
      );
      expect(
        await app.marks('/paged?PAGE=2', '/paged?p%61ge=2', '/paged?filter[0].a=1', '/paged?filter.a=1'),
      ).toBe('MISS MISS MISS MISS');
      expect(await app.marks('/unqueried?a=1', '/unqueried?a=2')).toBe('MISS HIT');
    });

    it('covers the host and its port', async () => {
      const hosts = ['a.test', 'b.test', 'a.test:1', 'A.test'].map((host) => withHeaders({ host }));
      expect(await (await start()).marks(...each('/me', ...hosts))).toBe('MISS MISS MISS HIT');
    });

    it.runIf(platform === 'express')('covers what a trusted proxy reports', async () => {
      const app = await start({ main: (nest) => nest.set('trust proxy', true) });
      const calls = [{ 'x-forwarded-host': 'a.test' }, { 'x-forwarded-proto': 'https' }, {}].map((one) =>
        withHeaders(one as never),
      );
      expect(await app.marks(...each('/me', ...calls))).toBe('MISS MISS MISS');
      expect(
        await app.marks(...each('/nest-ip', {}, withHeaders({ 'x-forwarded-for': '192.0.2.1' }), {})),
      ).toBe('MISS MISS HIT');
    });
  });

  it.each([
    'by-header',
    'by-custom',
    'by-vary',
    'bound-header',
    'nest-header',
    'nest-headers',
    'bound-session',
    'nest-session',
  ])('/%s has an entry for each value', async (path) => {
    const app = await start({ main: withSession });
    const calls = [{}, withHeaders({ 'x-a': '1' }), withHeaders({ 'x-a': '2' })];
    const first = [];
    for (const call of calls) first.push(await app.send(`/${path}`, call));
    expect(new Set(first.map(({ text }) => text)).size).toBe(3);
    for (const [index, call] of calls.entries()) {
      const { text, headers } = await app.send(`/${path}`, call);
      expect([text, headers['x-cache']]).toEqual([first[index]!.text, 'HIT']);
    }
  });

  it.each(['/bound-cookie', '/nest-cookie'])('%s varies by that cookie alone', async (path) => {
    const calls = ['a=1; b=1', 'a=2; b=1', 'b=1', 'a=1; b=2'].map((cookie) => withHeaders({ cookie }));
    expect(await (await start()).marks(...each(path, ...calls))).toBe('MISS MISS MISS HIT');
  });

  it("does not take one header's text for another's", async () => {
    const calls = [
      { 'x-a': 'ab' },
      { 'x-a': 'a', 'x-b': 'b' },
      { 'x-b': 'ab' },
      { 'x-a': ['a', 'b'] },
      { 'x-a': 'ab', 'x-c': '1' },
    ];
    expect(
      await (await start()).marks(...each('/by-header', ...calls.map((one) => withHeaders(one as never)))),
    ).toBe('MISS MISS MISS MISS HIT');
  });

  it('covers a Range, and the time zone of binding', async () => {
    const app = await start({ mvc: { binding: { timeZone: ({ headers }) => headers['x-zone'] as string } } });
    expect(await app.marks(...each('/me', {}, withHeaders({ range: 'items=0-9' })))).toBe('MISS MISS');
    expect(
      await app.marks(...each('/zoned?at=2031-03-09T10:00', {}, withHeaders({ 'x-zone': 'Asia/Tokyo' }), {})),
    ).toBe('MISS MISS HIT');
  });

  it('refuses a varyByCustom whose values could not be told apart', async () => {
    expect((await (await start()).send('/by-object')).status).toBe(500);
  });

  it('keeps a page apart from its JSON', async () => {
    const app = await start({ main: withViews });
    const ajax = withHeaders({ 'x-requested-with': 'XMLHttpRequest' });
    const htmx = withHeaders({ 'hx-request': 'true' });
    expect(await app.marks(...each('/page', {}, ajax, htmx, {}, ajax, htmx))).toBe(
      'MISS MISS MISS HIT HIT HIT',
    );
    const [page, data] = [await app.send('/page'), await app.send('/page', ajax)];
    expect([page.text.slice(0, 10), data.body]).toEqual(['<h1>T</h1>', { title: 'T', name: 'N' }]);
    expect(page.headers.vary).toContain('X-Requested-With');
  });

  it('covers the action that a selector chose', async () => {
    const app = await start({ controllers: [Selected] });
    const beta = withHeaders({ 'x-a': 'beta' });
    expect(await app.marks(...each('/selected', {}, beta, {}, beta))).toBe('MISS MISS HIT HIT');
    const replies = [await app.send('/selected'), await app.send('/selected', beta)];
    expect(replies.map(({ text, headers }) => `${text} ${headers.vary}`)).toEqual(['usual x-a', 'beta x-a']);
  });

  it('keeps apart actions of one name on one URL', async () => {
    const app = await start({
      controllers: [versioned('1'), versioned('2')],
      main: (nest) =>
        nest.enableVersioning({
          type: VersioningType.CUSTOM,
          extractor: (request: any) => request.headers['x-v'] ?? '',
        }),
    });
    for (const version of '1212')
      expect((await app.send('/versioned', withHeaders({ 'x-v': version }))).body).toEqual({ version });
  });

  it('is bypassed by a GET with a body, and by other methods', async () => {
    const app = await start();
    const [get, post] = [{ method: 'GET', json: { a: 1 } }, { method: 'POST' }];
    expect(await app.marks(...each('/body', get, {}, get))).toBe('BYPASS MISS BYPASS');
    expect(await app.marks(...each('/post', post, post), ...each('/all', {}, post, {}))).toBe(
      'BYPASS BYPASS MISS BYPASS HIT',
    );
    expect(runs).toBe(4);
  });
});
