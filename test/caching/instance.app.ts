// One instance of an app, for a test to run as a child process. Arguments: platform, client, Redis URL, prefix.
import 'reflect-metadata';
import { Controller, Get, Module, Param, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Redis } from 'ioredis';
import { createClient } from 'redis';
import { EvictOutputCache, MvcModule, OutputCache, OutputCacheService } from '../../lib/index.js';
import { MvcRedisStore } from '../../lib/stores/redis/index.js';

const [platform, kind, url, prefix] = process.argv.slice(2) as [string, string, string, string];
const ignore = () => undefined;
const client =
  kind === 'ioredis'
    ? new Redis(url).on('error', ignore)
    : await createClient({ url }).on('error', ignore).connect();

const state = { admitted: 0, runs: 0, log: [] as string[] };
let held: Promise<void> | undefined;
let release: () => void;

@Controller()
class Items {
  constructor(private readonly cache: OutputCacheService) {}

  @Get('items/:id')
  @OutputCache({ tags: ({ request }) => `item:${request.params.id}`, when: () => ++state.admitted > 0 })
  async show() {
    const run = ++state.runs;
    await held;
    return { platform, run };
  }

  @Post('items/:id') @EvictOutputCache({ tags: ({ request }) => `item:${request.params.id}` }) update() {}
  @Post('evict/:id') evict(@Param('id') id: string) {
    return this.cache.evictByTag(`item:${id}`).catch((error) => ({ error: `${error}` }));
  }
  @Post('hold') hold() {
    held = new Promise((resolve) => (release = resolve));
  }
  @Post('release') release() {
    release();
  }
  @Post('reset') reset() {
    Object.assign(state, { admitted: 0, runs: 0, log: [] });
  }
  @Get('state') state() {
    return state;
  }
}

@Module({
  imports: [
    MvcModule.forRoot({ store: new MvcRedisStore(client, { prefix }), cache: { lockTimeoutMs: 60_000 } }),
  ],
  controllers: [Items],
})
class Instance {}

const keep = (line: unknown) => void state.log.push(`${line}`);
const app = await NestFactory.create(
  Instance,
  platform === 'express' ? new ExpressAdapter() : new FastifyAdapter(),
  {
    logger: { log: ignore, warn: keep, error: keep },
  },
);
await app.listen(0, '127.0.0.1');
process.on('disconnect', () => process.exit());
process.send!(await app.getUrl());
