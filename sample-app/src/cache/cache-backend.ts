import { Injectable, Logger, type OnApplicationShutdown } from '@nestjs/common';
import { Redis } from 'ioredis';
import { MvcMemoryStore, type MvcStore } from 'nestjs-mvc-kit';
import { MvcRedisStore } from 'nestjs-mvc-kit/redis';
import { Settings } from '../settings/settings.js';

/** Where cached responses are kept: in Redis if there is a `REDIS_URL`, and otherwise in memory. */
@Injectable()
export class CacheBackend implements OnApplicationShutdown {
  readonly name: string;
  readonly store: MvcStore;
  private readonly redis?: Redis;

  constructor({ redisUrl, redisPrefix }: Settings) {
    if (redisUrl)
      this.redis = new Redis(redisUrl).on('error', ({ message }) => Logger.warn(message, 'Redis'));
    this.name = this.redis ? 'Redis' : 'Memory';
    this.store = this.redis ? new MvcRedisStore(this.redis, { prefix: redisPrefix }) : new MvcMemoryStore();
  }

  onApplicationShutdown(): void {
    this.redis?.disconnect();
  }
}
