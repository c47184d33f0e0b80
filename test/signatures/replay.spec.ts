import { once } from 'node:events';
import { request } from 'node:http';
import { MvcMemoryStore, type MvcOptions } from 'nestjs-mvc-kit';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { ErrorLog } from '../authorization/support.js';
import { PLATFORMS, startApp } from '../support/app.js';
import { nowSeconds, outcomeOf, REPLAY, sendSigned, sign, signatures, SignedController } from './support.js';

const skipAhead = (milliseconds: number) => vi.setSystemTime(Date.now() + milliseconds);

describe.each(PLATFORMS)('nonces on %s', (platform) => {
  async function start(mvc: MvcOptions = {}, logger: ErrorLog | false = false) {
    const app = await startApp(platform, {
      controllers: [SignedController],
      mvc: { signatures, ...mvc },
      nest: { logger },
    });
    onTestFinished(app.close);
    return app;
  }
  afterEach(() => void vi.useRealTimers());

  it('lets one of 50 simultaneous replays through', async () => {
    const app = await start();
    const { headers } = sign(`${app.url}/orders`);
    const replies = await Promise.all(Array.from({ length: 50 }, () => app.send('/orders', { headers })));
    expect(replies.map(outcomeOf).sort()).toEqual(['200', ...Array(49).fill(REPLAY)]);
  });

  it('spends a nonce only once the signature and the body hash hold', async () => {
    const app = await start();
    const signing = { nonce: 'n', timestamp: nowSeconds(), hashed: '{}' };
    expect((await sendSigned(app, '/orders', { ...signing, secret: 'wrong' }, { json: {} })).status).toBe(
      401,
    );
    expect((await sendSigned(app, '/orders', signing, { json: { qty: '6' } })).status).toBe(401);
    expect((await sendSigned(app, '/orders', signing, { json: {} })).status).toBe(200);
    expect(outcomeOf(await sendSigned(app, '/orders', signing, { json: {} }))).toBe(REPLAY);
  });

  it("keeps each consumer's nonces apart", async () => {
    const app = await start();
    const signing = { nonce: 'n', timestamp: nowSeconds() };
    for (const key of ['shop', 'depot']) {
      expect((await sendSigned(app, '/orders', { ...signing, key })).status).toBe(200);
    }
  });

  it('remembers a nonce to the last moment at which its timestamp is valid', async () => {
    const app = await start();
    vi.setSystemTime(nowSeconds() * 1000);
    const signing = { nonce: 'n', timestamp: nowSeconds() + 300 };
    expect((await sendSigned(app, '/orders', signing)).status).toBe(200);
    skipAhead(600_999);
    expect(outcomeOf(await sendSigned(app, '/orders', signing))).toBe(REPLAY);
    skipAhead(1);
    expect(outcomeOf(await sendSigned(app, '/orders', signing))).toMatch(/^401 oauth_timestamp/);
  });

  it('refuses a replay that holds its body back until the nonce has expired', async () => {
    const findConsumer = vi.fn(signatures.findConsumer);
    const app = await start({ signatures: { findConsumer } });
    const headers = { ...sign(`${app.url}/plain`, { hashed: 'ab' }).headers, 'content-type': 'text/csv' };
    expect((await app.send('/plain', { headers, body: 'ab' })).status).toBe(200);

    const replay = request(`${app.url}/plain`, { method: 'POST', headers });
    replay.write('a');
    await vi.waitFor(() => expect(findConsumer).toHaveBeenCalledTimes(2));
    skipAhead(3_600_000);
    const [response] = await once(replay.end('b'), 'response');
    expect(response.resume().headers['www-authenticate']).toContain('timestamp_refused');
  });

  it('refuses a request whose timestamp ran out while the store was answering', async () => {
    const store = new MvcMemoryStore();
    vi.spyOn(store, 'spendNonce').mockImplementation(async () => (skipAhead(3_600_000), true));
    expect(outcomeOf(await sendSigned(await start({ store }), '/orders'))).toMatch(/^401 oauth_timestamp/);
  });

  it('answers 503 when the budget is full, forgets nothing, and recovers as nonces expire', async () => {
    const log = new ErrorLog();
    const app = await start({ store: new MvcMemoryStore({ maxNonceBytes: 256 }) }, log);
    const first = { nonce: 'n', timestamp: nowSeconds() };
    const statuses = [];
    for (const signing of [first, {}, {}, {}])
      statuses.push((await sendSigned(app, '/orders', signing)).status);
    expect(statuses).toEqual([200, 200, 503, 503]);
    expect(log.errors).toEqual([expect.stringContaining('maxNonceBytes')]);
    expect(outcomeOf(await sendSigned(app, '/orders', first))).toBe(REPLAY);
    skipAhead(400_000);
    expect((await sendSigned(app, '/orders')).status).toBe(200);
  });

  it('stays shut when the consumer cannot be looked up', async () => {
    const app = await start({ signatures: { findConsumer: () => Promise.reject(new Error('down')) } });
    expect((await sendSigned(app, '/orders')).status).toBe(500);
  });
});
