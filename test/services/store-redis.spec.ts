import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { MvcRedisStore } from 'nestjs-mvc-kit/redis';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  CLIENTS,
  connect,
  type Connection,
  OwnRedis,
  REDIS_URL,
  startCluster,
} from '../stores/redis-servers.js';
import { put, storeContract, textAt } from '../stores/store-contract.js';

const newPrefix = () => `store-test:${randomUUID()}:`;

/** One store on each kind of client, so that each also reads what the other wrote. */
function contractOn(url: () => string, isCluster: boolean) {
  describe.each([[...CLIENTS], CLIENTS.toReversed()])('%s beside %s', (...kinds) => {
    const options = { prefix: newPrefix(), timeoutMs: 10_000 };
    let connections: Connection[] = [];
    beforeAll(async () => {
      connections = await Promise.all(kinds.map((kind) => connect(kind, url(), isCluster)));
    });
    afterAll(() => connections.forEach(({ close }) => close()));
    storeContract(() => [
      new MvcRedisStore(connections[0]!.client, options),
      new MvcRedisStore(connections[1]!.client, options),
    ]);
  });
}

describe.skipIf(!REDIS_URL)('MvcRedisStore', () => {
  describe('on one server', () => contractOn(() => REDIS_URL, false));

  describe('on a cluster', () => {
    const nodes: OwnRedis[] = [];
    beforeAll(() => startCluster(nodes));
    afterAll(() => Promise.all(nodes.map((node) => node.remove())));
    contractOn(() => nodes[0]!.url, true);

    it('spreads entries over the nodes, and uses neither KEYS nor SCAN', async () => {
      const { client, close } = await connect('ioredis', nodes[0]!.url, true);
      onTestFinished(close);
      const store = new MvcRedisStore(client);
      for (let index = 0; index < 30; index++) await put(store, `key ${index}`, 'value', ['tag']);
      await store.evict(['tag']);
      for (const node of nodes) {
        expect(await node.cli('info', 'commandstats')).not.toMatch(/cmdstat_(keys|\w?scan)/);
        expect(await node.cli('keys', 'mvc:v1:entry:*')).not.toBe('');
      }
    });
  });

  describe('layout, version 1', () => {
    const prefix = newPrefix();
    let redis: Redis;
    let store: MvcRedisStore;
    beforeAll(() => void (store = new MvcRedisStore((redis = new Redis(REDIS_URL)), { prefix })));
    afterAll(() => redis.disconnect());
    const plant = (key: string, text: string) => redis.set(`${prefix}v1:${key}`, text, 'PX', 20_000);
    const GOLDEN = '\x01\x00\x00\x00\x2e{"tags":["red"],"versions":["AAAAAAAAAAAA:0"]}value';

    it('opens what the first release wrote', async () => {
      await plant('{tag}:red', 'AAAAAAAAAAAA:0');
      await plant('entry:old', GOLDEN);
      await plant('nonce:old', '1');
      await plant('lock:old', 'holder');
      expect(await textAt(store, 'old')).toBe('value');
      expect(await store.spendNonce('old', 1000)).toBe(false);
      expect(await store.lock('old', 1000)).toBeUndefined();
    });

    it('writes the same, and nothing that lives for ever', async () => {
      await plant('{tag}:red', 'AAAAAAAAAAAA:0');
      await put(store, 'new', 'value', ['red']);
      await store.evict(['blue']);
      await store.spendNonce('new', 20_000);
      onTestFinished((await store.lock('new', 20_000))!);
      expect(await redis.get(`${prefix}v1:entry:new`)).toBe(GOLDEN);
      expect(await redis.get(`${prefix}v1:{tag}:blue`)).toMatch(/^[\w-]{12}:\d{16}$/);
      for (const key of ['entry:new', '{tag}:red', '{tag}:blue', '{tag}-evictions', 'nonce:new', 'lock:new'])
        expect(await redis.pttl(`${prefix}v1:${key}`)).toBeGreaterThan(0);
    });

    it.each([
      '',
      'text',
      GOLDEN.replace('\x01', '\x02'),
      GOLDEN.slice(0, 20),
      '\x01\0\0\0\x04null',
      '\x01\0\0\0\x02{}',
    ])('takes %j for a miss', async (text) => {
      await plant('{tag}:red', 'AAAAAAAAAAAA:0');
      await plant('entry:odd', text);
      expect(await store.get('odd')).toBeUndefined();
    });

    it('does not bring an evicted entry back when Redis loses the tag', async () => {
      await put(store, 'evicted', 'old', ['lost']);
      await store.evict(['lost']);
      await redis.del(`${prefix}v1:{tag}:lost`);
      expect(await store.get('evicted')).toBeUndefined();
      await put(store, 'another', 'new', ['lost']);
      expect(await store.get('evicted')).toBeUndefined();
    });

    it.each([
      ['its tag', '{tag}:*'],
      ['the log', '{tag}-evictions'],
      ['everything', '*'],
    ])('refuses a value begun before an eviction when Redis then loses %s', async (_name, pattern) => {
      const options = { prefix: newPrefix() };
      const [maker, evictor] = [new MvcRedisStore(redis, options), new MvcRedisStore(redis, options)];
      await maker.watch([]);
      const begunAt = performance.now();
      await evictor.evict(['tag']);
      await redis.del(await redis.keys(`${options.prefix}v1:${pattern}`));
      await put(maker, 'key', 'old', ['tag'], { begunAt });
      expect(await maker.get('key')).toBeUndefined();
      await vi.waitFor(async () => {
        await put(maker, 'key', 'new', ['tag']);
        expect(await textAt(maker, 'key')).toBe('new');
      });
    });

    it('drops from the log the evictions that are over ten minutes old', async () => {
      const log = `${prefix}v1:{tag}-evictions`;
      await store.evict(['first']);
      await redis.zadd(log, (Date.now() - 660_000) * 1000, 'ancient');
      await store.evict(['second']);
      const members = await redis.zrange(log, 0, '-1');
      expect(members).toEqual(expect.arrayContaining(['start', `${prefix}v1:{tag}:first`]));
      expect(members).not.toContain('ancient');
    });

    it('leaves a lazy client for the app to connect', async () => {
      const client = new Redis(REDIS_URL, { lazyConnect: true });
      onTestFinished(() => client.disconnect());
      await new MvcRedisStore(client).watch([]);
      expect(client.status).toBe('wait');
    });

    it('holds a lock past its first lease', async () => {
      onTestFinished((await store.lock('slow', 20_000))!);
      await sleep(3_500);
      expect(await store.lock('slow', 20_000)).toBeUndefined();
    });

    it("works under ioredis's own keyPrefix", async () => {
      const client = new Redis(REDIS_URL, { keyPrefix: prefix });
      onTestFinished(() => client.disconnect());
      const prefixed = new MvcRedisStore(client);
      await put(prefixed, 'key', 'value', ['tag']);
      expect(await textAt(prefixed, 'key')).toBe('value');
      await prefixed.evict(['tag']);
      expect(await prefixed.get('key')).toBeUndefined();
    });
  });

  describe.each(CLIENTS)('in trouble, through %s', (kind) => {
    async function ownStore() {
      const redis = await OwnRedis.start();
      onTestFinished(() => redis.remove());
      const { client, close } = await connect(kind, redis.url);
      onTestFinished(close);
      return { redis, store: new MvcRedisStore(client, { timeoutMs: 500 }) };
    }

    it('rejects every call while Redis hangs, and leaves no lock behind', async () => {
      const { redis, store } = await ownStore();
      await redis.whileFrozen(() => {
        const calls = [
          store.spendNonce('n', 1000),
          store.get('k'),
          store.evict(['t']),
          store.lock('k', 9000),
        ];
        return Promise.all(calls.map((call) => expect(call).rejects.toThrow('did not answer within 500 ms')));
      });
      await store.get('k');
      await (await store.lock('k', 1000))!();
    });

    it('rejects a nonce while Redis is down', async () => {
      const { redis, store } = await ownStore();
      await redis.stop();
      await expect(store.spendNonce('n', 1000)).rejects.toThrow();
    });

    it('refuses an outdated value after a full Redis has dropped the key of its tag', async () => {
      const { redis, store } = await ownStore();
      const begunAt = performance.now();
      await store.evict(['tag']);
      await redis.cli('config', 'set', 'maxmemory', '4mb', 'maxmemory-policy', 'volatile-ttl');
      // Redis drops the worst of a few keys that it picks at random. Its default of five may miss the tag's.
      await redis.cli('config', 'set', 'maxmemory-samples', '64');
      for (let index = 0; index < 400; index++)
        await put(store, `${index}`, Buffer.alloc(30_000), [], { ttlMs: 3_600_000 });
      await redis.cli('config', 'set', 'maxmemory', '0');
      expect(await redis.cli('exists', 'mvc:v1:{tag}:tag')).toBe('0');
      await put(store, 'key', 'old', ['tag'], { begunAt });
      expect(await store.get('key')).toBeUndefined();
    });

    it('rejects a nonce but still evicts when Redis is full', async () => {
      const { redis, store } = await ownStore();
      await put(store, 'key', 'value', ['tag']);
      await redis.cli('config', 'set', 'maxmemory', '1');
      await expect(store.spendNonce('n', 1000)).rejects.toThrow('OOM');
      await store.evict(['unused', 'tag']);
      expect(await store.get('key')).toBeUndefined();
    });
  });

  it('refuses what is no client, and a prefix with braces', () => {
    expect(() => new MvcRedisStore('redis://' as never)).toThrow('give an ioredis or node-redis client');
    expect(() => new MvcRedisStore({ sendCommand() {} }, { prefix: '{}' })).toThrow('without braces');
  });
});
