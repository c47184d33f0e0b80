import { describe, expect, it } from 'vitest';
import { AS_JSON, AS_PAGE, cookieOf, errorOf, form, script, signIn, useSample, valueOf } from './support.js';

const app = useSample();
const DEMO1 = { username: 'demo1', password: 'demo' };

describe('signing in', () => {
  it('sends a stranger to the form, and then back to the page', async () => {
    const asked = await app.send('/coffee/booking?step=1', { headers: AS_PAGE });
    expect(asked.headers.location).toBe('/sign-in?returnUrl=%2Fcoffee%2Fbooking%3Fstep%3D1');

    const returnUrl = valueOf(await app.send(asked.headers.location!), 'returnUrl')!;
    const signedIn = await app.send('/sign-in', { form: form({ ...DEMO1, returnUrl }) });
    expect([signedIn.status, signedIn.headers.location]).toEqual([303, '/coffee/booking?step=1']);
    expect(signedIn.headers['set-cookie']![0]).toMatch(/HttpOnly; SameSite=Lax/);

    const page = await app.send(returnUrl, { headers: { cookie: cookieOf(signedIn) } });
    expect(page.text).toContain('Demo User 1');
  });

  it.each(['https://example.com/', '//example.com', '/\\example.com'])(
    'does not return to %s',
    async (returnUrl) => {
      expect((await app.send('/sign-in', { form: form({ ...DEMO1, returnUrl }) })).headers.location).toBe(
        '/',
      );
    },
  );

  it('shows a refused form with the user name, and never the password', async () => {
    const reply = await app.send('/sign-in', { form: form({ username: '"><b>', password: 'not-this' }) });
    expect(reply.status).toBe(400);
    expect(reply.text).toContain('The user name or password is wrong');
    expect(valueOf(reply, 'username')).toBe('&#34;&gt;&lt;b&gt;');
    expect(reply.text).not.toContain('not-this');
    expect(reply.headers['set-cookie']).toBeUndefined();
  });

  it('names each empty field', async () => {
    const reply = await app.send('/sign-in', { form: 'username=&password=' });
    expect(errorOf(reply, 'username')).toBe('User name is required');
    expect(errorOf(reply, 'password')).toBe('Password is required');
  });

  it('ends the old session when someone signs in, or out', async () => {
    const first = await signIn(app);
    await first('/sign-in', { form: 'username=demo2&password=demo' });
    expect((await first('/tea/orders')).status).toBe(302);

    const second = await signIn(app);
    expect((await second('/tea/orders')).status).toBe(200);
    await second('/sign-out', { method: 'POST' });
    expect((await second('/tea/orders')).status).toBe(302);
  });

  it("keeps a user's pages out of the browser's cache, and drops the cookie on signing out", async () => {
    const browser = await signIn(app);
    expect((await browser('/tea/orders/1')).headers['cache-control']).toBe('no-store');
    expect(cookieOf(await browser('/sign-out', { method: 'POST' }))).toBe('order-desk=');
  });

  it('takes HTTP Basic from a script, without starting a session', async () => {
    const reply = await script(app)('/tea/orders/1');
    expect([reply.status, reply.headers['set-cookie']]).toEqual([200, undefined]);
    expect((await script(app, 'demo1', 'wrong')('/tea/orders/1')).status).toBe(401);
    expect((await script(app, 'demo3')('/tea/orders/1')).status).toBe(401);
  });

  it.each([
    ['GET', '/tea/orders'],
    ['POST', '/tea/orders'],
    ['GET', '/tea/order-rows'],
    ['PUT', '/tea/order-rows/1'],
    ['DELETE', '/tea/order-rows/1'],
    ['POST', '/tea/booking?stepId=3'],
    ['POST', '/tea/import'],
    ['GET', '/tea/export'],
    ['POST', '/tea/cache/clear'],
  ])('refuses %s %s to a stranger', async (method, path) => {
    expect((await app.send(path, { method, headers: AS_JSON })).status).toBe(401);
  });
});

describe('a write with the session cookie', () => {
  it.each<Record<string, string>>([{ 'sec-fetch-site': 'cross-site' }, { origin: 'https://example.com' }])(
    'is refused from another site: %o',
    async (headers) => {
      const browser = await signIn(app);
      expect((await browser('/tea/order-rows/2', { method: 'DELETE', headers })).status).toBe(403);
      expect((await browser('/sign-out', { method: 'POST', headers })).status).toBe(403);
      expect((await browser('/tea/orders/2')).status).toBe(200);
    },
  );

  it("is taken from the app's own pages", async () => {
    const browser = await signIn(app);
    const headers = { 'sec-fetch-site': 'same-origin', origin: app.url };
    expect((await browser('/tea/order-rows/3', { method: 'DELETE', headers })).status).toBe(204);
  });
});
