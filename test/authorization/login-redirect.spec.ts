import { All, Controller, Get } from '@nestjs/common';
import { Authorize, isLocalUrl } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { ANN, as, withLogin } from './support.js';

const PAGE = { accept: 'text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8' };

@Controller()
@Authorize({ roles: ['admin'] })
class Pages {
  @All('orders') orders() {}
  @Get('login') login() {}
  @Get(':brand/cart') cart() {}
}

describe.each(PLATFORMS)('a caller with no user on %s', (platform) => {
  describe('with a fixed loginPath', () => {
    const mvc = { authorization: { loginPath: '/login' } };
    const app = useApp(platform, { controllers: [Pages], mvc, main: withLogin });

    it.each(['GET', 'HEAD', 'POST'])('is redirected from a page, by %s', async (method) => {
      const { status, headers } = await app.send('/orders?q=a%26b&page=2', { method, headers: PAGE });
      expect([status, headers.location]).toEqual([
        302,
        '/login?returnUrl=%2Forders%3Fq%3Da%2526b%26page%3D2',
      ]);
    });

    it.each<Record<string, string>>([
      { ...PAGE, 'x-requested-with': 'XMLHttpRequest' },
      { accept: 'application/json, text/html;q=0.5' },
      { accept: 'image/png' },
      { accept: '*/*', 'sec-fetch-dest': 'empty' },
      { accept: '*/*', authorization: 'Bearer expired' },
      { accept: '*/*', 'content-type': 'application/json' },
    ])('gets 401 with %j', async (headers) => {
      const reply = await app.send('/orders', { headers });
      expect([reply.status, reply.headers.location]).toEqual([401, undefined]);
    });

    it.each<Record<string, string>>([{ accept: '*/*' }, {}])(
      'is redirected with %j, which would get the page',
      async (headers) => {
        expect((await app.send('/orders', { headers })).headers.location).toBe('/login?returnUrl=%2Forders');
      },
    );

    it('is not sent round in a circle by a protected login page', async () => {
      expect((await app.send('/login?returnUrl=%2F', { headers: PAGE })).status).toBe(401);
    });

    it('differs from a user who is denied', async () => {
      expect((await app.send('/orders', { headers: { ...PAGE, ...as(ANN) } })).status).toBe(403);
    });
  });

  describe('with a loginPath for each request', () => {
    const app = useApp(platform, {
      controllers: [Pages],
      mvc: {
        authorization: { loginPath: ({ params }) => params.brand && `/${params.brand}/login?v=1#form` },
      },
    });

    it.each([
      ['acme', '/acme/login?v=1&returnUrl=%2Facme%2Fcart#form'],
      ['caf%C3%A9', '/caf%C3%A9/login?v=1&returnUrl=%2Fcaf%25C3%25A9%2Fcart#form'],
      ['a%0D%0Ab', '/a%0D%0Ab/login?v=1&returnUrl=%2Fa%250D%250Ab%2Fcart#form'],
      ['%5Cother.test', '/%5Cother.test/login?v=1&returnUrl=%2F%255Cother.test%2Fcart#form'],
    ])('stays on this site for the brand %s', async (brand, location) => {
      expect((await app.send(`/${brand}/cart`, { headers: PAGE })).headers.location).toBe(location);
    });

    it.each(['/%2Fother.test/cart', '/orders'])('gets 401 at %s, which has no login page', async (path) => {
      const { status, headers } = await app.send(path, { headers: PAGE });
      expect([status, headers.location]).toEqual([401, undefined]);
    });
  });

  describe('with views.isAjax and a login page on another site', () => {
    const app = useApp(platform, {
      controllers: [Pages],
      mvc: {
        authorization: { loginPath: 'https://sso.test/in' },
        views: { isAjax: ({ headers }: any) => 'hx-request' in headers },
      },
    });

    it('follows that test alone', async () => {
      expect((await app.send('/orders')).headers.location).toBe('https://sso.test/in?returnUrl=%2Forders');
      expect((await app.send('/orders', { headers: { ...PAGE, 'hx-request': '1' } })).status).toBe(401);
    });
  });

  describe('with no loginPath', () => {
    const app = useApp(platform, { controllers: [Pages] });

    it('gets 401 for a page too', async () => {
      expect((await app.send('/orders', { headers: PAGE })).status).toBe(401);
    });
  });
});

describe('isLocalUrl', () => {
  it.each(['/', '/orders/1?next=//x#top', '/caf%C3%A9', '/a//b', '/é'])('accepts %j', (url) => {
    expect(isLocalUrl(url)).toBe(true);
  });

  it.each([
    ...['', 'orders', '//other.test', '/\\other.test', '\\/other.test', '/\t/other.test', '/\n/other.test'],
    ...[' //other.test', 'https://other.test', 'javascript:alert(1)', '/a\r\nSet-Cookie: a=b', '/a\n'],
    ...[undefined, null, 1, [['/']]],
  ])('refuses %j', (url) => {
    expect(isLocalUrl(url)).toBe(false);
  });
});
