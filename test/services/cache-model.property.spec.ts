import { randomUUID } from 'node:crypto';
import { Redis } from 'ioredis';
import { MvcRedisStore } from 'nestjs-mvc-kit/redis';
import { it, onTestFinished } from 'vitest';
import { checkCacheModel } from '../caching/cache-model.js';
import { connect, REDIS_URL } from '../stores/redis-servers.js';

it.skipIf(!REDIS_URL)(
  'gives each caller their own response, no older than the last eviction, from Redis',
  async () => {
    const options = { prefix: `model-test:${randomUUID()}:`, timeoutMs: 10_000 };
    const [redis, other] = [new Redis(REDIS_URL), await connect('node-redis', REDIS_URL)];
    onTestFinished(() => (redis.disconnect(), other.close()));
    const lose = async (choice: number) => {
      const pattern = ['*', '{tag}:*', '{tag}*', '{tag}-evictions', 'entry:*', 'lock:*'][choice % 6];
      const keys = await redis.keys(`${options.prefix}v1:${pattern}`);
      if (keys.length > 0) await redis.del(keys);
    };
    await checkCacheModel(
      { stores: [new MvcRedisStore(redis, options), new MvcRedisStore(other.client, options)], lose },
      80,
    );
  },
  180_000,
);
