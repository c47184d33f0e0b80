import 'reflect-metadata';
import { Body, Controller, Module, Post, type Type, ValidationPipe } from '@nestjs/common';
import { IsString } from 'class-validator';
import { FromBody, MvcModule, MvcValidationPipe } from 'nestjs-mvc-kit';
import qs from 'qs';
import { z } from 'zod';
import { binderOf } from './support/binder.js';
import { compare, inProcess } from './support/compare.js';
import { overHttp, PLATFORMS, serversOf } from './support/http.js';
import { Order, sampleOrder } from './support/order.js';

const pipe = new ValidationPipe({ transform: true, whitelist: true });
const summaryOf = (order: Order) => ({ lines: order.lines.length, placed: order.placed });

@Controller()
class BoundController {
  @Post('orders')
  create(@FromBody() order: Order) {
    return summaryOf(order);
  }
}

@Controller()
class PipedController {
  @Post('orders')
  create(@Body(pipe) order: Order) {
    return summaryOf(order);
  }
}

@Module({ imports: [MvcModule.forRoot()], controllers: [BoundController] })
class Ours {}

@Module({ controllers: [PipedController] })
class Peer {}

@Module({ imports: [MvcModule.forRoot()], controllers: [PipedController] })
class PeerWithModule {}

const serve = await serversOf(import.meta.url, { Ours, Peer, PeerWithModule });

const json = JSON.stringify(sampleOrder());
const form = qs.stringify(sampleOrder());
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const piped = (value: unknown) => pipe.transform(value, { type: 'body', metatype: Order });
const schema = z.object({
  customer: z.string().max(100),
  placed: z.coerce.date(),
  urgent: z.boolean(),
  note: z.string().optional(),
  lines: z.array(z.object({ sku: z.string().max(20), qty: z.int().min(1), price: z.number().min(0) })),
});

const bind = await binderOf(Order);
const ourJson = inProcess(() => bind.json(json), plain);
await compare({
  turns: 10,
  name: 'JSON order',
  peerName: 'JSON.parse and ValidationPipe',
  target: 8,
  ours: ourJson,
  peer: inProcess(() => piped(JSON.parse(json)), plain),
});
await compare({
  turns: 10,
  name: 'JSON order',
  peerName: 'JSON.parse and Zod',
  ours: ourJson,
  peer: inProcess(() => schema.parse(JSON.parse(json)), plain),
});
for (const options of [{ transform: true, whitelist: true }, { transform: true }, { whitelist: true }]) {
  // Both get the same parsed order, which neither changes.
  const order: unknown = JSON.parse(json);
  const through = (one: ValidationPipe) =>
    inProcess(() => one.transform(order, { type: 'body', metatype: Order }), plain);
  await compare({
    turns: 10,
    name: `MvcValidationPipe with ${Object.keys(options).join(' and ')}`,
    peerName: 'ValidationPipe',
    target: 10,
    ours: through(new MvcValidationPipe(options)),
    peer: through(new ValidationPipe(options)),
  });
}
const formBytes = Buffer.from(form);
await compare({
  turns: 10,
  name: 'Form order',
  peerName: 'qs and ValidationPipe',
  target: 4,
  ours: inProcess(() => bind.bytes('application/x-www-form-urlencoded', formBytes), plain),
  peer: inProcess(() => piped(qs.parse(formBytes.toString())), plain),
});

const others = Array.from({ length: 1000 }, (): Type => {
  class Other {
    @IsString() name!: string;
  }
  return Other;
});
const crowded = await binderOf(Order, others);
await compare({
  turns: 10,
  name: 'JSON order beside 1,000 other DTOs',
  peerName: 'the same alone',
  target: 0.95,
  ours: inProcess(() => crowded.json(json), plain),
  peer: ourJson,
});

for (const platform of PLATFORMS) {
  const order = { path: '/orders', headers: { 'content-type': 'application/json' }, body: json };
  const server = await serve('Ours', platform);
  const row = {
    name: `JSON order on ${platform}`,
    milliseconds: 1500,
    turns: 6,
    ours: overHttp(server, order),
  };
  const against = async (name: 'Peer' | 'PeerWithModule', peerName: string, target?: number) => {
    const peer = await serve(name, platform);
    await compare({ ...row, peerName, target, peer: overHttp(peer, order) });
    peer.process.disconnect();
  };
  await against('Peer', '@Body() and ValidationPipe', platform === 'express' ? 1.8 : undefined);
  // MvcModule can speed up every Express route. This row is binding's own share.
  if (platform === 'express') await against('PeerWithModule', 'the same in an app with MvcModule');
  server.process.disconnect();
}
