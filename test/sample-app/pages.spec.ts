import { describe, expect, it } from 'vitest';
import { AS_JSON, AS_PAGE, script, signIn, useSample } from './support.js';

const app = useSample();

describe('the brand prefix', () => {
  it.each(['orders', 'booking', 'catalog', 'import', 'cache'])(
    'brands the %s page and its links',
    async (page) => {
      const browser = await signIn(app);
      const { status, text } = await browser(`/coffee/${page}`);
      expect(status).toBe(200);
      expect(text).toContain('· Demo Coffee Co.</title>');
      expect(text).toContain('href="/coffee/booking"');
      expect((await browser(`/cocoa/${page}`)).status).toBe(404);
    },
  );

  it("keeps each brand's orders and products apart", async () => {
    const call = script(app);
    const statuses = (...paths: string[]) =>
      Promise.all(paths.map(async (path) => (await call(path)).status));
    expect(await statuses('/tea/orders/1', '/coffee/orders/1')).toEqual([200, 404]);
    expect(await statuses('/tea/orders/97', '/coffee/orders/97')).toEqual([404, 200]);
    expect(await statuses('/tea/stock/12', '/coffee/stock/12')).toEqual([200, 404]);
  });

  it('starts at the first brand', async () => {
    expect((await app.send('/')).headers.location).toBe('/tea/orders');
  });
});

describe('the details page', () => {
  it('is a page, JSON or XML, by what the caller asks for', async () => {
    const browser = await signIn(app);
    const page = await browser('/tea/orders/2');
    expect(page.text).toContain('<dd>Demo Bookshop 2</dd>');
    expect(page.headers.vary).toMatch(/Accept/);

    const { body } = await browser('/tea/orders/2', { headers: { 'x-requested-with': 'XMLHttpRequest' } });
    expect(body).toEqual({
      id: 2,
      customer: 'Demo Bookshop 2',
      country: 'Germany',
      deliverOn: '2031-03-04',
      status: 'New',
      total: 474,
      lines: [
        { productId: 21, name: 'Jasmine Pearls', quantity: 9, price: 34 },
        { productId: 30, name: 'Peppermint', quantity: 14, price: 12 },
      ],
    });

    const { text } = await browser('/tea/orders/2', { headers: { accept: 'application/xml' } });
    expect(text).toContain('<customer>Demo Bookshop 2</customer>');
    expect(text).not.toContain('demo1');
  });

  it("is refused for another user's order", async () => {
    const reply = await (await signIn(app, 'demo2'))('/tea/orders/2');
    expect(reply.status).toBe(403);
    expect(reply.text).toContain('<h1>Forbidden</h1>');
    expect(reply.text).not.toContain('Bookshop');
  });
});

describe('the 404 page', () => {
  it.each(['/nowhere', '/tea/nowhere', '/cocoa/orders', '/tea/orders/9999'])('answers %s', async (path) => {
    const browser = await signIn(app);
    const page = await browser(path);
    expect(page.status).toBe(404);
    expect(page.text).toContain(`There is nothing at <code>${path}</code>`);
    expect(page.text).toContain('Demo User 1');
    expect((await browser(path, { headers: AS_JSON })).body).toMatchObject({ statusCode: 404 });
  });

  it('prints the path as text', async () => {
    expect((await app.send('/<b>', { headers: AS_PAGE })).text).toContain('<code>/&lt;b&gt;</code>');
  });
});

describe('assets', () => {
  it('all come from the app itself', async () => {
    const { text, headers } = await (await signIn(app))('/tea/orders');
    expect(headers['content-security-policy']).toContain("script-src 'self'");
    const urls = Array.from(
      text.matchAll(/<(?:script|link|img)[^>]* (?:src|href)="(.*?)"/g),
      ([, url]) => url!,
    );
    expect(urls).toContain('/assets/jquery/jquery.min.js');
    for (const url of urls) expect([url, (await app.send(url)).status]).toEqual([url, 200]);
  });
});
