import { readFileSync } from 'node:fs';
import { Controller, Get, Post, Req } from '@nestjs/common';
import { NestApplication } from '@nestjs/core';
import session from 'express-session';
import { FormFile, FromForm } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Call, multipart, PLATFORMS, useApp } from '../support/app.js';
import { CsrfTokenInterceptor, generateToken } from './recipes/csrf-token.interceptor.js';
import { SameOriginGuard } from './recipes/same-origin.guard.js';
import { browserOf } from './support.js';

@Controller()
class UploadsController {
  @Get('token') token(@Req() request: any) {
    return generateToken(request);
  }
  @Post('upload') upload(@FromForm('title') title: string, @FromForm('file') file?: FormFile) {
    return `${title} ${file?.size ?? 0}`;
  }
}

const BODIES: [string, (token?: string) => Call, string][] = [
  ['a form', (token = '') => ({ form: `title=a&_csrf=${token}` }), 'a 0'],
  [
    'a multipart form',
    (token = '') => ({ multipart: multipart(['title', 'a'], ['file', new Blob(['abc'])], ['_csrf', token]) }),
    'a 3',
  ],
];

it.each(['same-origin.guard', 'csrf-token.interceptor'])('tests the very %s that the docs give', (name) => {
  expect(readFileSync('docs/forms.md', 'utf8')).toContain(
    readFileSync(`test/forms/recipes/${name}.ts`, 'utf8'),
  );
});

const PROTECTIONS: [string, (nest: any) => unknown][] = [
  ['the guard for Nest 11', (nest) => nest.useGlobalGuards(new SameOriginGuard())],
];
if ('enableCsrfProtection' in NestApplication.prototype)
  PROTECTIONS.push(['enableCsrfProtection()', (nest) => nest.enableCsrfProtection()]);

describe.each(PLATFORMS)('CSRF protection on %s', (platform) => {
  describe.each(PROTECTIONS)('by %s', (_name, main) => {
    const app = useApp(platform, { controllers: [UploadsController], main });

    it.each(BODIES)('takes %s only from its own pages', async (_kind, body, answer) => {
      const post = (headers: Record<string, string>) => app.send('/upload', { ...body(), headers });
      for (const own of [{ 'sec-fetch-site': 'same-origin' }, { origin: app.url }, {}])
        expect((await post(own as never)).text).toBe(answer);
      for (const foreign of [
        { 'sec-fetch-site': 'cross-site' },
        { 'sec-fetch-site': 'same-site' },
        { origin: 'https://example.com' },
        { origin: 'null' },
      ])
        expect((await post(foreign as never)).status).toBe(403);
    });
  });
});

describe('CSRF tokens of csrf-sync, checked in an interceptor', () => {
  const app = useApp('express', {
    controllers: [UploadsController],
    main: (nest) =>
      nest
        .use(session({ secret: 's', resave: false, saveUninitialized: false }))
        .useGlobalInterceptors(new CsrfTokenInterceptor()),
  });

  it.each(BODIES)("takes %s only with its browser's token", async (_kind, body, answer) => {
    const [browser, other] = [browserOf(app), browserOf(app)];
    const [token, foreign] = [(await browser('/token')).text, (await other('/token')).text];
    expect((await browser('/upload', body(token))).text).toBe(answer);
    for (const wrong of [undefined, foreign])
      expect((await browser('/upload', body(wrong))).status).toBe(403);
  });
});
