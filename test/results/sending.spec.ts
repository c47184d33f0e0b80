import { gunzipSync } from 'node:zlib';
import { setTimeout as delay } from 'node:timers/promises';
import compress from '@fastify/compress';
import { Controller, Get, Param, Redirect, Render, UseInterceptors } from '@nestjs/common';
// @ts-expect-error It comes without types.
import compression from 'compression';
import { AcceptAjax, json, notFound, OutputCache, redirect, view, WhenHeader } from 'nestjs-mvc-kit';
import { of, throwError, concat } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { oneLine, withEngine, XHR } from './engines.js';

const title = 'x'.repeat(2000);
const RESULTS: Record<string, () => unknown> = {
  view: () => view('page', { title }),
  json: () => json({ title }),
  redirect: () => redirect('/next'),
  missing: () => notFound(),
};

@Controller()
class PagesController {
  @Get('bare/:kind') bare(@Param('kind') kind: string) {
    return RESULTS[kind]!();
  }
  @Get('render/:kind') @Render('row') render(@Param('kind') kind: string) {
    return RESULTS[kind]!();
  }
  @Get('redirect/:kind') @Redirect('/default') redirects(@Param('kind') kind: string) {
    return RESULTS[kind]!();
  }
  @Get('selected/:kind') @WhenHeader('accept-encoding') @AcceptAjax() selected(@Param('kind') kind: string) {
    return RESULTS[kind]!();
  }
  @Get('cached') @AcceptAjax() @OutputCache({ duration: 60 }) cached() {
    return view('page', { title: 'Hi' });
  }
  @Get('failing') @UseInterceptors({ intercept: (_, next) => next.handle() }) failing() {
    return concat(
      of(redirect('/next')),
      throwError(() => new Error('Late')),
    );
  }
}

describe.each(PLATFORMS)('sending on %s', (platform) => {
  let sends = 0;
  const app = useApp(platform, {
    controllers: [PagesController],
    mvc: { views: { statusPages: { 404: 'page' } } },
    main: withEngine('hbs', async (nest) => {
      if (platform === 'fastify') {
        await nest.register(compress);
        return void nest
          .getHttpAdapter()
          .getInstance()
          .addHook('onSend', async () => void (sends++, await delay(5)));
      }
      nest.use(compression(), (_request: unknown, response: any, next: () => void) => {
        const { send } = response;
        response.send = (body: unknown) => (
          (sends += Number(typeof body !== 'object')),
          send.call(response, body)
        );
        next();
      });
    }),
  });

  it.each(['bare', 'render', 'redirect', 'selected'])(
    "answers once from %s, through the app's hooks",
    async (style) => {
      const statuses = [];
      sends = 0;
      for (const kind of Object.keys(RESULTS)) {
        const { status, bytes } = await app.send(`/${style}/${kind}`, {
          headers: { 'accept-encoding': 'gzip' },
        });
        if (status === 200) expect(gunzipSync(bytes).toString()).toContain(title);
        statuses.push(status);
      }
      expect([statuses, sends]).toEqual([[200, 200, 302, 404], 4]);
    },
  );

  it('shows the status page when no selector matches', async () => {
    const reply = await app.send('/selected/view');
    expect([reply.status, oneLine(reply)]).toEqual([404, '<main><h1></h1></main>']);
  });

  it('lets an error that follows a result win', async () => {
    expect((await app.send('/failing')).status).toBe(500);
  });

  it('gives each form of a cached page to its own callers', async () => {
    const forms = [
      [{}, '<main><h1>Hi</h1></main>'],
      [XHR, '{"title":"Hi"}'],
      [{ 'hx-request': 'true' }, '<h1>Hi</h1>'],
      [{ accept: 'text/xml' }, '<?xml version="1.0" encoding="utf-8"?><root><title>Hi</title></root>'],
    ] as const;
    for (const [headers, text] of [...forms, ...forms]) {
      expect(oneLine(await app.send('/cached', { headers }))).toBe(text);
    }
  });
});
