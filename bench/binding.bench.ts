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

  @Post('piped')
  piped(@Body(pipe) order: Order) {
    return summaryOf(order);
  }

  @Post('unchecked')
  unchecked(@Body() order: Order) {
    return summaryOf(order);
  }
}

@Module({ imports: [MvcModule.forRoot()], controllers: [BoundController] })
class Ours {}

const serve = await serversOf(import.meta.url, { Ours });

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
  target: 0.9,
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
  const server = await serve('Ours', platform);
  const posting = (path: string) =>
    overHttp(server, { path, headers: { 'content-type': 'application/json' }, body: json });
  const row = { name: `JSON order on ${platform}`, milliseconds: 1000, turns: 6, ours: posting('/orders') };
  await compare({ ...row, peerName: '@Body() and ValidationPipe', peer: posting('/piped') });
  await compare({
    ...row,
    peerName: 'no work',
    target: platform === 'express' ? 0.9 : 0.8,
    peer: posting('/unchecked'),
  });
  server.process.disconnect();
}
