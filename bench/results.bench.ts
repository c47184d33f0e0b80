// What results and selectors cost.
import { Body, Controller, Get, Module, Post } from '@nestjs/common';
import { AcceptAjax, json, MvcModule, view, WhenField } from 'nestjs-mvc-kit';
import { compare } from './support/compare.js';
import { type BenchRequest, overHttp, PLATFORMS, serversOf } from './support/http.js';

const order = () => ({ id: 7, customer: 'Ann', lines: [{ sku: 'A1', quantity: 2 }] });

@Controller()
class KitController {
  @Get('json')
  json() {
    return json(order());
  }

  @Get('swapped')
  @AcceptAjax()
  swapped() {
    return view('order', order());
  }

  @Post('book')
  @WhenField('stepId', '1')
  first() {
    return 'first';
  }

  @Post('book')
  @WhenField('stepId', '2')
  second() {
    return 'second';
  }
}

@Controller()
class NestController {
  @Get(['json', 'swapped'])
  json() {
    return order();
  }

  @Post('book')
  book(@Body('stepId') stepId: string) {
    return stepId === '1' ? 'first' : 'second';
  }
}

@Module({ imports: [MvcModule.forRoot()], controllers: [KitController] })
class KitApp {}

@Module({ controllers: [NestController] })
class NestApp {}

const form = { 'content-type': 'application/x-www-form-urlencoded' };

const ROWS: [name: string, request: BenchRequest][] = [
  ['json()', { path: '/json' }],
  ['a view swapped for JSON', { path: '/swapped', headers: { accept: 'application/json' } }],
  ['@WhenField', { path: '/book', headers: form, body: 'stepId=2&name=Ann' }],
];

const start = await serversOf(import.meta.url, { KitApp, NestApp });

for (const platform of PLATFORMS) {
  const [kit, nest] = [await start('KitApp', platform), await start('NestApp', platform)];
  try {
    for (const [name, request] of ROWS) {
      const sides = { ours: overHttp(kit, request), peer: overHttp(nest, request) };
      await compare({
        name: `${platform}, ${name}`,
        peerName: 'plain Nest',
        turns: 4,
        ...sides,
      });
    }
  } finally {
    for (const server of [kit, nest]) server.process.disconnect();
  }
}
