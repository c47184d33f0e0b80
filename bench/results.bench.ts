// What results and selectors cost.
import {
  Body,
  ClassSerializerInterceptor,
  Controller,
  Get,
  Module,
  Post,
  UseInterceptors,
} from '@nestjs/common';
import { Exclude, Expose, instanceToPlain } from 'class-transformer';
import { AcceptAjax, json, MvcModule, view, WhenField } from 'nestjs-mvc-kit';
import { compare } from './support/compare.js';
import { type BenchRequest, overHttp, PLATFORMS, serversOf } from './support/http.js';

const order = () => ({ id: 7, customer: 'Ann', lines: [{ sku: 'A1', quantity: 2 }] });

class Customer {
  id: number;
  firstName: string;
  lastName = 'Lindqvist';
  @Expose({ name: 'email' }) emailAddress: string;
  city = 'Gothenburg';
  balance: number;
  active = true;
  // Not a Date: printing one is slow on both sides, which would hide what json() costs.
  joined = '2031-03-09';
  @Exclude() passwordHash = '$2b$12$abcdefghijklmnopqrstuv';
  @Exclude() version = 3;

  constructor(id: number) {
    this.id = id;
    this.firstName = `Ann ${id}`;
    this.emailAddress = `ann${id}@example.com`;
    this.balance = id * 10.25;
  }

  @Expose() get fullName() {
    return `${this.firstName} ${this.lastName}`;
  }
}

const customers = Array.from({ length: 100 }, (_, index) => new Customer(index + 1));
const readyCustomers = instanceToPlain(customers);

@Controller('customers')
class CustomersController {
  @Get('json')
  json() {
    return json(customers);
  }

  @Get('ready')
  ready() {
    return readyCustomers;
  }

  @Get('serializer')
  @UseInterceptors(ClassSerializerInterceptor)
  serializer() {
    return customers;
  }
}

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

@Module({ imports: [MvcModule.forRoot()], controllers: [KitController, CustomersController] })
class KitApp {}

@Module({ controllers: [NestController] })
class NestApp {}

const form = { 'content-type': 'application/x-www-form-urlencoded' };

const ROWS: [name: string, request: BenchRequest][] = [
  ['json()', { path: '/json' }],
  ['a view swapped for JSON', { path: '/swapped', headers: { accept: 'application/json' } }],
  ['@WhenField', { path: '/book', headers: form, body: 'stepId=2&name=Ann' }],
];

const ENTITY_PEERS: [peerName: string, path: string, target?: number][] = [
  ['no work', '/customers/ready', 0.75],
  ['ClassSerializerInterceptor', '/customers/serializer'],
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
    // These answers are slow, and each runs the same code 100 times, so fewer of them warm it up.
    const entities = (path: string) => ({ ...overHttp(kit, { path }), warmUp: 2000 });
    for (const [peerName, path, target] of ENTITY_PEERS) {
      const sides = { ours: entities('/customers/json'), peer: entities(path) };
      await compare({ name: `${platform}, json() of 100 entities`, peerName, target, turns: 4, ...sides });
    }
  } finally {
    for (const server of [kit, nest]) server.process.disconnect();
  }
}
