import fastifyCookie from '@fastify/cookie';
import fastifySession from '@fastify/session';
import { Controller, Get, Post, Query, Render, Req, Res } from '@nestjs/common';
import session from 'express-session';
import {
  BindTempData,
  OutputCache,
  OutputCacheService,
  partialView,
  redirect,
  redirectToAction,
  type TempData,
  view,
  ViewRenderer,
} from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { type AppSetup, PLATFORMS, startApp, useApp } from '../support/app.js';
import { browserOf, ENGINES, withViews } from './support.js';

const POST = { method: 'POST' };
const views = { tempDataSecret: 'a secret that only this test knows' };

@Controller()
class NoticesController {
  constructor(
    private readonly renderer: ViewRenderer,
    private readonly cache: OutputCacheService,
  ) {}

  @Post('save') save(@Query('notice') notice = 'Saved <b>') {
    return redirectToAction(NoticesController, 'page', {}, { tempData: { notice } });
  }
  @Post('more') more(@Res({ passthrough: true }) response: any) {
    response.header('Set-Cookie', 'theme=dark');
    return redirect('/page', { tempData: { at: new Date(0) } });
  }
  @Get('page') page() {
    return view('notice');
  }
  @Get('rendered') @Render('notice') rendered() {}
  @Get('plain') plain() {
    return view('plain');
  }
  @Get('cached') @OutputCache({ shared: true }) cached() {
    return view('notice');
  }
  @Get('fragment') fragment(@Req() request: any) {
    return this.cache.fragment('notice', {}, () => this.renderer.render(partialView('notice'), request));
  }
  @Get('data') data(@BindTempData() tempData: TempData) {
    return tempData;
  }
  @Get('both') both(@BindTempData() _tempData: TempData) {
    return view('notice');
  }
}

const withSession: AppSetup['main'] = async (nest, platform) => {
  const options = { secret: 's'.repeat(32), saveUninitialized: false, cookie: { secure: false } };
  if (platform === 'express') return nest.use(session({ ...options, resave: false }));
  await nest.register(fastifyCookie);
  await nest.register(fastifySession, options);
};

describe.each(PLATFORMS)('tempData on %s', (platform) => {
  describe.each([
    ['a cookie', ENGINES[0], { views }, undefined],
    ['a cookie', ENGINES[1], { views }, undefined],
    ['the session', ENGINES[0], { views: {} }, withSession],
    ['the session', ENGINES[1], { views: {} }, withSession],
  ] as const)('in %s, with %s', (_place, engine, mvc, more) => {
    const app = useApp(platform, { controllers: [NoticesController], mvc, main: withViews(engine, more) });
    const afterSaving = async () => {
      const browser = browserOf(app);
      expect((await browser('/save', POST)).headers.location).toBe('/page');
      return browser;
    };
    const SHOWN = 'Saved &lt;b&gt;';

    it.each(['/page', '/rendered', '/both'])('shows once on %s, to one browser', async (path) => {
      const browser = await afterSaving();
      expect((await app.send(path)).text).toBe('');
      const page = await browser(path);
      expect([page.text, page.headers['cache-control']]).toEqual([SHOWN, 'no-store']);
      expect((await browser(path)).text).toBe('');
    });

    it('waits for a page that reads it', async () => {
      const browser = await afterSaving();
      await browser('/plain');
      await browser('/nowhere');
      expect((await browser('/page')).text).toBe(SHOWN);
    });

    it("reaches a handler as JSON, with an earlier redirect's, beside the app's cookies", async () => {
      const browser = await afterSaving();
      expect((await browser('/more', POST)).headers['set-cookie']).toContain('theme=dark');
      expect((await browser('/data')).body).toEqual({ notice: 'Saved <b>', at: '1970-01-01T00:00:00.000Z' });
      expect((await browser('/data')).body).toEqual({});
    });

    it('is neither stored by the output cache nor swallowed by a hit', async () => {
      const outcomeOf = ({ text, headers }: any) => [text, headers['x-cache']];
      expect(outcomeOf(await (await afterSaving())('/cached'))).toEqual([SHOWN, 'BYPASS']);
      expect(outcomeOf(await app.send('/cached'))).toEqual(['', 'MISS']);
      await expect.poll(async () => outcomeOf(await app.send('/cached'))).toEqual(['', 'HIT']);
      expect(outcomeOf(await (await afterSaving())('/cached'))).toEqual([SHOWN, 'BYPASS']);
    });

    it('is not stored in a fragment', async () => {
      const browser = await afterSaving();
      expect((await browser('/fragment')).text).toBe(SHOWN);
      expect([(await app.send('/fragment')).text, (await browser('/page')).text]).toEqual(['', '']);
    });

    it('is dropped after five minutes', async () => {
      const browser = await afterSaving();
      const clock = vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 301_000);
      onTestFinished(() => clock.mockRestore());
      expect((await browser('/page')).text).toBe('');
    });
  });

  describe('its cookie', () => {
    const setup = { controllers: [NoticesController], main: withViews('ejs') };
    const app = useApp(platform, { ...setup, mvc: { views } });

    async function errorOf(mvc: AppSetup['mvc'], path: string): Promise<string> {
      const errors: unknown[] = [];
      const logger = { log() {}, warn() {}, error: (error: unknown) => errors.push(error) };
      const failing = await startApp(platform, { ...setup, mvc, nest: { logger } });
      onTestFinished(() => failing.close());
      const { status, headers } = await failing.send(path, POST);
      expect([status, headers.location, headers['set-cookie']]).toEqual([500, undefined, undefined]);
      return String(errors[0]);
    }

    it('is closed to scripts and to other sites', async () => {
      expect((await app.send('/save', POST)).headers['set-cookie']).toEqual([
        expect.stringMatching(/^mvc-temp-data=[\w.-]+; Max-Age=300; Path=\/; HttpOnly; SameSite=Lax$/),
      ]);
    });

    it('is ignored when it is forged or broken', async () => {
      const real = (await app.send('/save', POST)).headers['set-cookie']![0]!.split(';')[0]!;
      const payload = Buffer.from('{"values":{"notice":"Forged"},"expires":9e15}').toString('base64url');
      const forged = `mvc-temp-data=${payload}.${real.split('.')[1]}`;
      for (const cookie of [forged, `mvc-temp-data=${payload}`, real.slice(0, -1), 'mvc-temp-data=%ff.é']) {
        const { status, text } = await app.send('/page', { headers: { cookie } });
        expect([status, text]).toEqual([200, '']);
      }
      expect((await app.send('/page', { headers: { cookie: `${forged}; ${real}` } })).text).toContain(
        'Saved',
      );
    });

    it('is limited in size', async () => {
      const [cookie] = (await app.send(`/save?notice=${'x'.repeat(2880)}`, POST)).headers['set-cookie']!;
      expect(cookie!.length).toBeLessThanOrEqual(4096);
      expect(await errorOf({ views }, `/save?notice=${'x'.repeat(3000)}`)).toContain(
        'too large for a cookie',
      );
    });

    it('needs a secret, and says so', async () => {
      expect(await errorOf({}, '/save')).toMatch(/no session.*Set views\.tempDataSecret/);
    });
  });
});
