import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Query, StreamableFile } from '@nestjs/common';
import {
  CacheControl,
  type MvcCacheOptions,
  OutputCache,
  type OutputCacheContext,
  OutputCacheControl,
  OutputCacheService,
  view,
} from 'nestjs-mvc-kit';
import { concatMap } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { PLATFORMS } from '../support/app.js';
import { as, essenceOf, Gate, open, withHeaders, withViews } from './support.js';

let runs = 0;
let markers: string[] = [];
beforeEach(() => void ([runs, markers] = [0, []]));

const holes = {
  name: async ({ user }: OutputCacheContext) => user?.name ?? 'guest',
  badge: () => ({ html: '<b>new</b>' }),
};

@Controller()
@OutputCache({ shared: true, holes })
class Pages {
  constructor(private readonly fragments: OutputCacheService) {}

  @Get('page')
  page(@CacheControl() cache: OutputCacheControl, @Query('title') title = 'Zoë') {
    markers.push(cache.hole('name'));
    return view('page.ejs', {
      title,
      name: cache.hole('name'),
      count: () => `${++runs}${cache.hole('badge')}${cache.hole('name')}`,
    });
  }

  @Get('json') json(@CacheControl() cache: OutputCacheControl) {
    return { greeting: `Hi ${cache.hole('name')}`, run: ++runs };
  }
  @Get('unknown') unknown(@CacheControl() cache: OutputCacheControl) {
    return cache.hole('toString');
  }

  @Get('stream')
  stream(@CacheControl() cache: OutputCacheControl) {
    const marker = cache.hole('name');
    return new StreamableFile(Readable.from(['<p>', marker.slice(0, 9), marker.slice(9), '</p>']), {
      type: 'text/html',
    });
  }

  @Get('menu')
  async menu(@CacheControl() cache: OutputCacheControl, @Query('skip') skip?: string) {
    const menu = await this.fragments.fragment('menu', { tags: ['menu'] }, async () => {
      if (skip) cache.skip();
      cache.tag('inner');
      return `menu ${++runs}`;
    });
    return { menu };
  }

  @Get('greeting')
  async greeting(@CacheControl() cache: OutputCacheControl) {
    const name = cache.hole('name');
    return { text: await this.fragments.fragment('greeting', {}, () => `Hi ${name}`) };
  }
}

describe.each(PLATFORMS)('parts of pages on %s', (platform) => {
  async function start(cache?: MvcCacheOptions) {
    const app = await open(platform, { controllers: [Pages], main: withViews, mvc: { cache } });
    return { ...app, cache: app.nest.get(OutputCacheService) };
  }

  describe('holes', () => {
    const pageFor = (name: string, run = 1) =>
      `<h1>Zoë</h1><p>Hello, ${name}.</p><i>${run}<b>new</b>${name}</i>\n`;

    it('are filled for each request, in a page that is rendered once', async () => {
      const app = await start();
      const replies = [
        await app.send('/page', as('ann')),
        await app.send('/page', as('bob')),
        await app.send('/page'),
      ];
      expect(replies.map(({ text }) => text)).toEqual([pageFor('ann'), pageFor('bob'), pageFor('guest')]);
      expect(replies[2]!.headers).toMatchObject({ 'x-cache': 'HIT', 'cache-control': 'private, no-cache' });
      expect(essenceOf(await app.send('/page', as('ann')))).toEqual(essenceOf(replies[0]!));
    });

    it('count in the ETag', async () => {
      const app = await start();
      const known = { 'if-none-match': (await app.send('/page', as('ann'))).headers.etag };
      expect((await app.send('/page', as('ann', known))).status).toBe(304);
      expect((await app.send('/page', as('bob', known))).text).toBe(pageFor('bob'));
    });

    it('escape their text for HTML and for JSON', async () => {
      const app = await start();
      const name = `<a href="x">&'$&\\`;
      for (let count = 0; count < 2; count++) {
        expect((await app.send('/page', as(name))).text).toBe(
          pageFor('&lt;a href=&quot;x&quot;&gt;&amp;&#39;$&amp;\\'),
        );
        expect((await app.send('/json', as(name))).body).toEqual({ greeting: `Hi ${name}`, run: 2 });
      }
    });

    it("cannot be made by a user's text, even with a marker of an earlier run", async () => {
      const app = await start();
      await app.send('/page');
      const [marker] = markers as [string];
      await app.send(`/page?title=${marker}`, as('bob'));
      expect((await app.send(`/page?title=${marker}`, as('ann'))).text).toContain(`<h1>${marker}</h1>`);
      expect((await app.send('/page', as(marker))).text).toBe(pageFor(marker));
    });

    it('are filled in a stream, and when the cache is bypassed', async () => {
      const [app, off] = [await start(), await start({ enabled: false })];
      expect((await app.send('/stream', as('ann'))).text).toBe('<p>ann</p>');
      expect(await app.send('/stream', as('bob'))).toMatchObject({
        text: '<p>bob</p>',
        headers: { 'x-cache': 'HIT' },
      });
      expect((await off.send('/page', as('ann'))).text).toBe(pageFor('ann'));
    });

    it("never give HEAD the length of another user's page", async () => {
      const app = await start();
      for (const name of ['ann', 'bartholomew']) {
        const { headers } = await app.send('/page', { method: 'HEAD', ...as(name) });
        expect([undefined, `${Buffer.byteLength(pageFor(name))}`]).toContain(headers['content-length']);
      }
    });

    it('must be declared', async () => {
      expect((await (await start()).send('/unknown', withHeaders({}))).status).toBe(500);
    });

    it('keep a fragment that holds one from being stored', async () => {
      const app = await start();
      await app.send('/greeting?a', as('ann'));
      expect((await app.send('/greeting?b', as('bob'))).body).toEqual({ text: 'Hi bob' });
    });
  });

  describe('fragments', () => {
    it.each(['menu', 'inner'])(
      'are shared by pages, which are evicted with them by the tag %s',
      async (tag) => {
        const app = await start();
        const menus = async () => [
          (await app.send('/menu?a')).body.menu,
          (await app.send('/menu?b')).body.menu,
        ];
        expect(await menus()).toEqual(['menu 1', 'menu 1']);
        await app.cache.evictByTag(tag);
        expect(await menus()).toEqual(['menu 2', 'menu 2']);
      },
    );

    it('pass their tags on to the page from an interceptor too, which runs outside the action', async () => {
      const addMenu = concatMap(async (page) => [
        page,
        await cache.fragment('menu', { tags: ['menu'] }, () => ++runs),
      ]);
      const app = await open(platform, {
        controllers: [Pages],
        main: (nest) =>
          nest.useGlobalInterceptors({
            intercept: (_context: any, next: any) => next.handle().pipe(addMenu),
          }),
      });
      const cache = app.nest.get(OutputCacheService);
      for (let round = 0; round < 2; round++) {
        expect(await app.marks('/json', '/json')).toBe('MISS HIT');
        await cache.evictByTag('menu');
      }
      expect(await app.marks('/json')).toBe('MISS');
    });

    it('can be skipped, along with their page', async () => {
      expect(await (await start()).marks('/menu?skip=1', '/menu?skip=1')).toBe('BYPASS BYPASS');
      expect(runs).toBe(2);
    });

    it('render once for simultaneous callers, and again after their duration', async () => {
      const { cache } = await start();
      const render = async () => ({ run: ++runs, at: new Date(0) });
      const all = await Promise.all(Array.from({ length: 20 }, () => cache.fragment('a', {}, render)));
      expect(all).toEqual(Array(20).fill({ run: 1, at: '1970-01-01T00:00:00.000Z' }));
      await cache.fragment('b', { duration: 0.02 }, render);
      await sleep(40);
      expect((await cache.fragment('b', {}, render)).run).toBe(3);
    });

    it('store an empty result, but no error and nothing that an eviction overtook', async () => {
      const { cache } = await start();
      await expect(cache.fragment('a', {}, () => Promise.reject(new Error('broken')))).rejects.toThrow(
        'broken',
      );
      const gate = new Gate();
      const outdated = cache.fragment('a', { tags: ['t'] }, () => gate.pass());
      await gate.reached();
      await cache.evictByTag('t');
      gate.open();
      expect([
        await outdated,
        await cache.fragment('a', {}, () => ''),
        await cache.fragment('a', {}, () => 'x'),
      ]).toEqual([1, '', '']);
    });

    it('render every time with enabled: false, and refuse wrong options', async () => {
      const { cache } = await start({ enabled: false });
      expect([
        await cache.fragment('a', {}, () => ++runs),
        await cache.fragment('a', {}, () => ++runs),
      ]).toEqual([1, 2]);
      await expect(cache.fragment('a', { duration: 0 }, () => '')).rejects.toThrow(
        'fragment(): duration must be',
      );
    });
  });
});
