import {
  All,
  Controller,
  Get,
  Next,
  Param,
  Post,
  Req,
  Res,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import {
  ArgumentBinder,
  Authorize,
  FromForm,
  FromQuery,
  FromRoute,
  OutputCache,
  WhenAjax,
  WhenHeader,
} from 'nestjs-mvc-kit';
import { mergeMap } from 'rxjs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { ANN, as, withLogin } from '../authorization/support.js';
import { PLATFORMS, startApp, useApp } from '../support/app.js';

describe("after Express's next()", () => {
  const audited: unknown[] = [];
  const audit = UseInterceptors({
    intercept: (context, next) =>
      next.handle().pipe(
        mergeMap(async () => {
          await new Promise(setImmediate);
          audited.push((await app.nest.get(ArgumentBinder).bind(context)).get('draft'));
        }),
      ),
  });

  @Controller()
  class FirstController {
    @Get('files/:id') @audit count(@FromQuery('draft') _draft: number, @Next() next: any) {
      next();
    }
    @Post('files') check(@FromForm('token') _token: string, @Next() next: any) {
      next();
    }
    @Get('pages/:slug')
    @OutputCache({ shared: true, location: 'any' })
    page(@Param('slug') slug: string, @Req() request: any, @Res() response: any, @Next() next: any) {
      if (slug === 'about') response.send('About');
      else if (slug.endsWith('direct')) request.next();
      else next();
    }
  }

  @Controller()
  class SecondController {
    @Get('files/:id') @Authorize(({ args }) => args.get('id') === 1) read(@FromRoute('id') id: number) {
      return { id };
    }
    @Post('files') add(@FromForm('size') size: number) {
      return { size };
    }
    @Get(['pages/ours', 'pages/ours-direct']) @Authorize() ours() {
      return 'private';
    }
    @Get(['pages/theirs', 'pages/theirs-direct'])
    @UseGuards({ canActivate: (context) => Boolean(context.getArgByIndex(0).user) })
    theirs() {
      return 'private';
    }
  }
  const app = useApp('express', { controllers: [FirstController, SecondController], main: withLogin });

  it('each action has its own arguments, and its policy sees those', async () => {
    expect((await app.send('/files/1?draft=2', { headers: as(ANN) })).body).toEqual({ id: 1 });
    expect((await app.send('/files/2?draft=1', { headers: as(ANN) })).status).toBe(403);
    await vi.waitFor(() => expect(audited).toEqual([2, 1]));
    expect((await app.send('/files', { form: 'token=t&size=3' })).body).toEqual({ size: 3 });
  });

  it.each([
    ['ours', 401],
    ['ours-direct', 401],
    ['theirs', 403],
    ['theirs-direct', 403],
  ])("a cached action neither stores nor publishes another's answer (%s)", async (slug, refusal) => {
    const { text, headers } = await app.send(`/pages/${slug}`, { headers: as(ANN) });
    expect(text).toBe('private');
    expect(headers['cache-control'] ?? '').not.toContain('public');
    expect((await app.send(`/pages/${slug}`)).status).toBe(refusal);
  });

  it('a cached action still stores its own', async () => {
    await app.send('/pages/about');
    expect((await app.send('/pages/about')).headers['x-cache']).toBe('HIT');
  });
});

describe('a shared route on Express', () => {
  const runs: string[] = [];

  @Controller('teas')
  class TeasController {
    @Post(':id') save() {
      return 'save';
    }
    @Get('new') blank() {
      return 'blank';
    }
    @Get(':id') @WhenHeader('x-card') card() {
      return 'card';
    }
    @Get(':id') @WhenHeader('x-pass') pass(@Next() next: any) {
      runs.push('pass');
      next();
    }
    @All('export') export() {
      return 'export';
    }
    @All(':id') other() {
      return 'other';
    }
  }
  const app = useApp('express', { controllers: [TeasController] });

  it.each([
    ['GET', '/teas/new', {}, 'blank'],
    ['GET', '/teas/1', { 'x-card': '1' }, 'card'],
    ['GET', '/teas/1', {}, 'other'],
    ['POST', '/teas/1', {}, 'save'],
    ['PUT', '/teas/export', {}, 'export'],
    ['PUT', '/teas/1', {}, 'other'],
  ])('takes each method where it was declared: %s %s %j', async (method, path, headers, text) => {
    expect((await app.send(path, { method, headers })).text).toBe(text);
  });

  it('is not run again for a request that it has passed on', async () => {
    await app.send('/teas/1', { headers: { 'x-pass': '1' } });
    expect(runs).toEqual(['pass']);
  });
});

describe.each(PLATFORMS)('selectors on %s', (platform) => {
  @Controller()
  class MenuController {
    @Get('Menu') @WhenAjax() otherCase() {
      return 'data';
    }
    @Get('menu') @WhenHeader('x-never') never() {}
    @Get('menu') menu() {
      return 'page';
    }
    @Get('list') @WhenAjax() data() {
      return 'data';
    }
    @Get('list') page() {
      return 'page';
    }
  }

  it('join paths that differ in case just where the router does', async () => {
    const app = await startApp(platform, { controllers: [MenuController] });
    onTestFinished(app.close);
    expect((await app.send('/menu')).text).toBe('page');
    const asked = await app.send('/menu', { headers: { accept: 'application/json' } });
    expect(asked.text).toBe(platform === 'express' ? 'data' : 'page');
  });

  describe('rank Accept', () => {
    const app = useApp(platform, { controllers: [MenuController] });

    it.each([
      ['application/problem+json;q=0.1, application/json, text/html;q=0.5', 'data'],
      ['application/json;q=0.1, application/vnd.api+json, text/html;q=0.5', 'data'],
      ['application/json;v=2', 'data'],
      ['application/json;profile="a,text/html";q=0.9, text/html;q=0.8', 'data'],
      ['text/html;level=1, application/json;q=0.9', 'page'],
      ['application/json;q=0, */*', 'page'],
      ['*/*', 'page'],
    ])('%s gets %s', async (accept, text) => {
      expect((await app.send('/list', { headers: { accept } })).text).toBe(text);
    });
  });
});
