import 'reflect-metadata';
import { Agent, get, type ServerResponse } from 'node:http';
import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import { Controller, Get, Header, Module, Param, Res, UseInterceptors } from '@nestjs/common';
import { MvcMemoryStore, MvcModule, OutputCache } from 'nestjs-mvc-kit';
import { compare } from './support/compare.js';
import { memoryOf, overHttp, PLATFORMS, type Server, serversOf } from './support/http.js';
import { sampleOrder } from './support/order.js';

const MIB = 1024 * 1024;
const MAX_BYTES = 32 * MIB;
const DISTINCT_URLS = 200_000;

const ORDERS = Array.from({ length: 63 }, (_, id) => ({ id, ...sampleOrder() }));
const READY_JSON = Buffer.from(JSON.stringify(ORDERS));

@Controller()
class Ours {
  @Get('orders')
  @OutputCache({ duration: 3600 })
  list() {
    return ORDERS;
  }

  @Get('ready')
  @Header('Content-Type', 'application/json; charset=utf-8')
  ready(@Res() response: ServerResponse | { send(body: Buffer): void }) {
    // Not Express's `send`, which would hash the bytes for an ETag each time, as a hit need not.
    if ('end' in response) response.end(READY_JSON);
    else response.send(READY_JSON);
  }

  // Small bodies with a tag each, so that the store's own bookkeeping is most of what is measured.
  @Get('items/:id')
  @OutputCache({ duration: 3600, tags: ({ request }) => `item:${request.params.id}` })
  show(@Param('id') id: string) {
    return { id };
  }
}

@Controller()
class Peer {
  @Get('orders')
  @UseInterceptors(CacheInterceptor)
  list() {
    return ORDERS;
  }
}

@Module({
  imports: [MvcModule.forRoot({ store: new MvcMemoryStore({ maxBytes: MAX_BYTES }) })],
  controllers: [Ours],
})
class OurModule {}

@Module({ imports: [CacheModule.register({ ttl: 3_600_000 })], controllers: [Peer] })
class PeerModule {}

const start = await serversOf(import.meta.url, { ours: OurModule, peer: PeerModule });

for (const platform of PLATFORMS) {
  const [ours, peer] = await Promise.all([start('ours', platform), start('peer', platform)]);
  const row = {
    name: `Hits on ${Math.round(READY_JSON.length / 1000)} KB of JSON, ${platform}`,
    milliseconds: 1000,
    turns: 4,
    ours: overHttp(ours, { path: '/orders' }),
  };
  await compare({
    ...row,
    peerName: 'CacheInterceptor',
    target: 2.5,
    peer: overHttp(peer, { path: '/orders' }),
  });
  await compare({ ...row, peerName: 'no work', target: 0.75, peer: overHttp(ours, { path: '/ready' }) });
  for (const server of [ours, peer]) server.process.disconnect();
}

const server = await start('ours', 'fastify');
await request(server, 5_000, () => '/items/warm');
const before = await bytesInUse(server);
await request(server, DISTINCT_URLS, (index) => `/items/${index}`);
const growth = (await bytesInUse(server)) - before;
console.log(
  `Memory after ${DISTINCT_URLS} distinct URLs: ${(growth / MIB).toFixed(1)} MiB more, ` +
    `bound ${MAX_BYTES / MIB} MiB ${growth <= MAX_BYTES ? 'met' : 'MISSED'}`,
);
server.process.disconnect();

async function bytesInUse(server: Server): Promise<number> {
  // Buffers are freed after the collection that finds them dead.
  await memoryOf(server);
  const { heapUsed, external } = await memoryOf(server);
  return heapUsed + external;
}

async function request({ port }: Server, count: number, pathOf: (index: number) => string): Promise<void> {
  const agent = new Agent({ keepAlive: true });
  const one = (path: string): Promise<void> =>
    new Promise((resolve, reject) => {
      get({ host: '127.0.0.1', port, path, agent }, (response) => {
        const isCached = response.statusCode === 200 && response.headers['x-cache'] !== 'BYPASS';
        response.resume().on('end', isCached ? resolve : () => reject(new Error(`${path} was not cached`)));
      }).on('error', reject);
    });
  let next = 0;
  await Promise.all(
    Array.from({ length: 16 }, async () => {
      while (next < count) await one(pathOf(next++));
    }),
  );
  agent.destroy();
}
