import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { MvcRedisStore } from 'nestjs-mvc-kit/redis';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  nowSeconds,
  outcomeOf,
  REPLAY,
  sign,
  signatures,
  SignedController,
  type Signing,
} from '../signatures/support.js';
import { CLIENTS, connect, OwnRedis, REDIS_URL } from '../stores/redis-servers.js';
import { type Platform, startApp } from '../support/app.js';

const publicUrl = 'https://api.site.test';
const newPrefix = () => `signatures-test:${randomUUID()}:`;
const signed = (signing?: Signing) => ({ headers: sign(`${publicUrl}/orders`, signing).headers });

async function startInstance(platform: Platform, kind: string, url: string, options: object) {
  const { client, close } = await connect(kind, url);
  onTestFinished(close);
  const store = new MvcRedisStore(client, options);
  const app = await startApp(platform, {
    controllers: [SignedController],
    mvc: { signatures: { ...signatures, publicUrl }, store },
  });
  onTestFinished(app.close);
  return app;
}

async function startOwnRedis() {
  const redis = await OwnRedis.start('--maxmemory-policy', 'noeviction');
  onTestFinished(() => redis.remove());
  return redis;
}

describe.skipIf(!REDIS_URL)('signed requests with Redis', () => {
  it('lets exactly one of 50 simultaneous replays through two instances', async () => {
    const options = { prefix: newPrefix(), timeoutMs: 10_000 };
    const apps = [
      await startInstance('express', 'ioredis', REDIS_URL, options),
      await startInstance('fastify', 'node-redis', REDIS_URL, options),
    ];
    for (let round = 0; round < 10; round++) {
      const call = signed();
      const replies = await Promise.all(
        Array.from({ length: 50 }, (_, index) => apps[(index + round) % 2]!.send('/orders', call)),
      );
      expect(replies.map(outcomeOf).sort()).toEqual(['200', ...Array(49).fill(REPLAY)]);
    }
  });

  it('writes nothing for a forgery, and keeps a nonce for longer than its timestamp is valid', async () => {
    const prefix = newPrefix();
    const app = await startInstance('express', 'ioredis', REDIS_URL, { prefix, timeoutMs: 10_000 });
    const redis = new Redis(REDIS_URL);
    onTestFinished(() => redis.disconnect());

    expect((await app.send('/orders', signed({ secret: 'wrong' }))).status).toBe(401);
    expect(await redis.keys(`${prefix}*`)).toEqual([]);
    expect((await app.send('/orders', signed({ timestamp: nowSeconds() + 299 }))).status).toBe(200);
    const [key] = await redis.keys(`${prefix}*`);
    expect(await redis.pttl(key!)).toBeGreaterThan(600_000);
  });

  describe.each(CLIENTS)('through %s', (kind) => {
    it('answers 503 while Redis is frozen or down, and recovers', async () => {
      const redis = await startOwnRedis();
      const app = await startInstance('fastify', kind, redis.url, { timeoutMs: 500 });
      const status = async () => (await app.send('/orders', signed())).status;

      await redis.whileFrozen(async () => expect(await status()).toBe(503));
      await redis.stop();
      expect(await status()).toBe(503);
      await redis.start();
      await vi.waitFor(async () => expect(await status()).toBe(200), 15_000);
    });

    it('answers 503 when Redis is full under noeviction, and has forgotten nothing', async () => {
      const redis = await startOwnRedis();
      const app = await startInstance('express', kind, redis.url, { timeoutMs: 10_000 });
      const first = signed();
      expect((await app.send('/orders', first)).status).toBe(200);

      await redis.cli('config', 'set', 'maxmemory', '1');
      expect((await app.send('/orders', signed())).status).toBe(503);
      await redis.cli('config', 'set', 'maxmemory', '0');
      expect(outcomeOf(await app.send('/orders', first))).toBe(REPLAY);
    });
  });
});
