import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { MvcModule } from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished } from 'vitest';
import { type Call, PLATFORMS, send } from '../support/app.js';
import { MISMATCH, outcomeOf, sign, signatures, SignedController } from './support.js';

describe.each(PLATFORMS)('the public URL on %s', (platform) => {
  const forwarded = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'API.site.test:443' };

  async function outcomeFor(
    signedUrl: string,
    options: object,
    trustsProxy = false,
    headers: object = forwarded,
  ) {
    const app = await startWith(options, trustsProxy);
    return outcomeOf(await app.send('/orders', { headers: { ...sign(signedUrl).headers, ...headers } }));
  }

  async function startWith(options: object, trustsProxy: boolean) {
    const module = await Test.createTestingModule({
      imports: [MvcModule.forRoot({ signatures: { ...signatures, ...options } })],
      controllers: [SignedController],
    }).compile();
    const adapter =
      platform === 'express' ? new ExpressAdapter() : new FastifyAdapter({ trustProxy: trustsProxy });
    if (adapter instanceof ExpressAdapter) adapter.set('trust proxy', trustsProxy);
    const nest = module.createNestApplication(adapter, { logger: false, forceCloseConnections: true });
    onTestFinished(() => nest.close());
    await nest.listen(0, '127.0.0.1');
    const url = await nest.getUrl();
    return { send: (path: string, call: Call) => send(url, path, call) };
  }

  it('follows forwarded headers only from a trusted proxy', async () => {
    expect(await outcomeFor('https://api.site.test/orders', {}, true)).toBe('200');
    expect(await outcomeFor('https://api.site.test/orders', {}, false)).toBe(MISMATCH);
  });

  it('is the option where there is one, with the prefix that a proxy strips', async () => {
    const options = { publicUrl: 'https://Edge.test:443/Shop/' };
    expect(await outcomeFor('https://edge.test/Shop/orders', options, true)).toBe('200');
    expect(await outcomeFor('https://api.site.test/orders', options, true)).toBe(MISMATCH);
  });

  it('may be worked out for each request', async () => {
    const publicUrl = ({ headers }: any) => `https://${headers['x-brand']}.test:8443`;
    expect(
      await outcomeFor('https://acme.test:8443/orders', { publicUrl }, false, { 'x-brand': 'acme' }),
    ).toBe('200');
  });

  it('keeps an IPv6 host and its port', async () => {
    expect(await outcomeFor('http://[::1]:81/orders', {}, false, { host: '[::1]:81' })).toBe('200');
  });
});
