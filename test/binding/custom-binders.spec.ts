import {
  type CanActivate,
  Controller,
  type ExecutionContext,
  Get,
  Inject,
  Injectable,
  Module,
  Param,
  Post,
  Scope,
  UseGuards,
} from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { IsInt, IsString, Min } from 'class-validator';
import {
  ArgumentBinder,
  arrayOf,
  type BindingContext,
  BindModelState,
  BindNever,
  BindProperty,
  BindResource,
  BindWith,
  createBinderDecorator,
  FromBody,
  FromQuery,
  FromRequest,
  Int,
  type ModelBinder,
  ModelState,
  type ResourceLoader,
} from 'nestjs-mvc-kit';
import { beforeEach, describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Money {
  constructor(readonly cents: number) {}
}
class Invoice {
  @BindProperty() total: Money;
  @BindProperty({ type: Money }) fees: Money[];
  @BindProperty({ type: Int }) count: number;
}
class Bid {
  @IsInt() amount: number;
  @BindNever() @Min(0) headroom: number;
}
class Row {
  @IsString() sku: string;
}
class Order {
  constructor(readonly id: number) {}
}

@Injectable()
class MoneyBinder implements ModelBinder<Money> {
  async bind({ name, values, modelState }: BindingContext) {
    const match = /^\$(\d+)$/.exec(values.get(name) ?? '');
    if (match) return new Money(Number(match[1]) * 100);
    modelState.addError(name, 'Write an amount such as $5');
  }
}

@Injectable({ scope: Scope.REQUEST })
class Budget {
  readonly uses: string[] = [];
  constructor(@Inject(REQUEST) readonly request: any) {}
}

@Injectable()
class BidBinder implements ModelBinder<Bid> {
  constructor(private readonly budget: Budget) {}
  async bind(context: BindingContext<Bid>) {
    const bid = await context.bindDefault();
    this.budget.uses.push('binder');
    bid.headroom = Number(this.budget.request.headers['x-budget']) - bid.amount;
    return bid;
  }
}

@Injectable({ scope: Scope.TRANSIENT })
class Inspector implements ModelBinder {
  bind({ name, values }: BindingContext) {
    return {
      name,
      keys: values.keys(),
      first: values.get('A.b'),
      all: values.getAll('a[b]'),
      item: values.get('a.c[0].d'),
      has: ['a', 'a.c', 'ab'].map((key) => values.hasPrefix(key)),
    };
  }
}

@Injectable()
class CsvBinder implements ModelBinder {
  async bind(context: BindingContext) {
    const lines = (await context.readBody()).toString().split('\n');
    return lines.map((sku) => Object.assign(new Row(), { sku: sku || undefined }));
  }
}

let loads: number[];

@Injectable()
class OrderLoader implements ResourceLoader<Order, number> {
  async load(id: number) {
    loads.push(id);
    return id < 100 ? new Order(id) : null;
  }
}

@Module({ providers: [MoneyBinder, Budget, BidBinder, Inspector, CsvBinder, OrderLoader], exports: [Budget] })
class ElsewhereModule {}

@Injectable()
class PeekingGuard implements CanActivate {
  constructor(private readonly binder: ArgumentBinder) {}
  async canActivate(context: ExecutionContext) {
    const request = context.switchToHttp().getRequest();
    request.user = (await Promise.all([this.binder.bind(context), this.binder.bind(context)]))[0];
    return true;
  }
}

const attempt = (work: () => unknown) => {
  try {
    return work();
  } catch (error) {
    return (error as Error).message;
  }
};

@Controller()
class BidsController {
  constructor(private readonly budget: Budget) {}

  @Post('bid')
  bid(@BindWith(BidBinder) bid: Bid) {
    return { ...bid, uses: this.budget.uses };
  }

  @Get('orders/:id')
  @UseGuards(PeekingGuard)
  order(
    @BindResource(OrderLoader, 'id', { type: Int }) order: Order,
    @FromQuery('a') _a: number,
    @FromQuery('b') _b: number,
    @Param('id') _id: string,
    @FromQuery('page') _page: number,
  ) {
    const args = this.budget.request.user;
    return {
      isSame: args.get(Order) === order,
      page: args.get('page'),
      errors: [Number, 'id', 'nothing'].map((wanted) => attempt(() => args.get(wanted))),
    };
  }

  @Get('merge')
  merge(
    @BindResource(OrderLoader, 'a', { type: Int }) _a: Order,
    @BindResource(OrderLoader, 'b', { type: Int }) _b: Order,
  ) {}

  @Post('form')
  form(@FromBody('invoice') invoice: Invoice, @BindModelState() state: ModelState) {
    state.addError('INVOICE.Count', 'Also too late');
    return { invoice, ...state.toJSON(), typed: state.attemptedValue('invoice.count') };
  }
}

describe.each(PLATFORMS)('custom binders on %s', (platform) => {
  const app = useApp(platform, {
    mvc: {
      binding: {
        binders: [
          { type: Money, binder: MoneyBinder },
          { contentType: 'text/csv', binder: CsvBinder },
        ],
      },
    },
    imports: [ElsewhereModule],
    controllers: [
      BidsController,
      echo('price', FromQuery('price', { type: Money })),
      echo('invoice', FromRequest({ type: Invoice })),
      echo('inspect', createBinderDecorator(Inspector)('a')),
      echo('rows', FromBody({ type: arrayOf(Row) })),
      echo('maybe', BindResource(OrderLoader, 'id', { type: Int, required: false })),
      echo('must', BindResource(OrderLoader, 'id', { type: Int })),
    ],
  });
  const bodyOf = async (path: string, call?: object) => (await app.send(path, call)).body;
  beforeEach(() => void (loads = []));

  it('uses a registered binder wherever its type appears', async () => {
    const value = { total: { cents: 500 }, fees: [{ cents: 100 }, { cents: 200 }], count: 2 };
    expect(await bodyOf('/price?price=$5')).toEqual({ value: value.total });
    expect(await bodyOf('/invoice?total=$5&fees=$1&fees=$2&count=2')).toEqual({ value });
    expect(await bodyOf('/invoice', { json: { total: '$5', fees: ['$1', '$2'], count: 2 } })).toEqual({
      value,
    });
  });

  it("reports a binder's errors beside the others, once each", async () => {
    expect((await bodyOf('/invoice?total=5&fees[4]=x&count=x')).errors).toEqual({
      count: ['count must be an integer, but "x" was sent'],
      total: ['Write an amount such as $5'],
      'fees[4]': ['Write an amount such as $5'],
    });
  });

  it("validates after the binder, which shares the request's scope", async () => {
    const headers = { 'x-budget': '10' };
    expect(await bodyOf('/bid', { headers, form: 'amount=4&headroom=99' })).toEqual({
      amount: 4,
      headroom: 6,
      uses: ['binder'],
    });
    expect((await bodyOf('/bid', { headers, form: 'amount=11' })).errors).toEqual({
      headroom: ['headroom must not be less than 0'],
    });
  });

  it('shows a binder the same values for a form and for JSON', async () => {
    const value = { name: 'a', first: '1', all: ['1', '2'], item: 'x', has: [true, true, false] };
    expect(await bodyOf('/inspect', { form: 'a.b=1&a.b=2&a.c[0].d=x' })).toEqual({
      value: { ...value, keys: ['a.b', 'a.c[0].d'] },
    });
    expect(await bodyOf('/inspect', { json: { a: { b: [1, 2], c: [{ d: 'x' }] } } })).toEqual({
      value: { ...value, keys: ['a.b[0]', 'a.b[1]', 'a.c[0].d'] },
    });
  });

  it('hands a registered content type to its binder', async () => {
    expect(await bodyOf('/rows', { type: 'text/csv', body: 'A\nB' })).toEqual({
      value: [{ sku: 'A' }, { sku: 'B' }],
    });
    expect(Object.keys((await bodyOf('/rows', { type: 'text/csv', body: 'A\n' })).errors)).toEqual([
      '[1].sku',
    ]);
    expect(await bodyOf('/rows', { json: [{ sku: 'C' }] })).toEqual({ value: [{ sku: 'C' }] });
  });

  it('loads once, for guards and the handler', async () => {
    expect(await bodyOf('/orders/7?page=2')).toEqual({
      isSame: true,
      page: 2,
      errors: [
        expect.stringContaining('several arguments match Number'),
        expect.stringContaining('use @FromRoute()'),
        expect.stringContaining('BidsController.order: no bound argument matches "nothing"'),
      ],
    });
    expect(loads).toEqual([7]);
  });

  it('answers 404 for a missing resource, and loads nothing for an invalid request', async () => {
    expect((await app.send('/orders/100')).status).toBe(404);
    for (const path of ['/orders/x', '/orders/7?page=x', '/must', '/must?id=', '/merge?a=7&b=x'])
      expect((await app.send(path)).status).toBe(400);
    expect(await bodyOf('/maybe')).toEqual({});
    expect(loads).toEqual([100]);
  });

  it('runs a handler that takes the ModelState', async () => {
    expect(await bodyOf('/form', { form: 'invoice[count]=few&invoice.total=$1' })).toEqual({
      invoice: { total: { cents: 100 } },
      isValid: false,
      errors: { 'invoice.count': ['count must be an integer, but "few" was sent', 'Also too late'] },
      typed: 'few',
    });
  });
});
