import { Server } from 'node:net';
import * as nest from '@nestjs/common';
import { NestFactory, RouterModule } from '@nestjs/core';
import { ExpressAdapter } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { Test } from '@nestjs/testing';
import { IsInt, Min } from 'class-validator';
import * as mvc from 'nestjs-mvc-kit';
import {
  type ActionInvoker,
  assertInvalid,
  assertRedirect,
  createActionInvoker,
} from 'nestjs-mvc-kit/testing';
import { map, of } from 'rxjs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { type Platform, PLATFORMS, useApp } from '../support/app.js';

const { Get, Post, Controller } = nest;
const { FromBody, FromQuery, FromRoute, Int } = mvc;
const [ANN, BOB] = [{ id: 1, roles: ['admin'] }, { id: 2 }];

class Order {
  constructor(
    readonly id: number,
    readonly ownerId: number,
  ) {}
}

class Line {
  @IsInt() @Min(1) qty!: number;
}

class Basket {
  @mvc.BindProperty({ type: mvc.arrayOf(Line) }) lines!: Line[];
  @mvc.BindProperty() due?: Date;
  @mvc.BindProperty() file?: mvc.FormFile;
}

const loads: number[] = [];
const ran: string[] = [];

class OrderLoader {
  load = (id: number) => (loads.push(id), id === 7 ? new Order(7, 1) : undefined);
}

const ownsOrder = ({ user, args }: mvc.AuthorizationContext) => args.get(Order).ownerId === user.id;
const keyGuard: nest.CanActivate = {
  canActivate: (context) => context.switchToHttp().getRequest().headers['x-key'] !== 'wrong',
};
const wrap: nest.NestInterceptor = { intercept: (_, next) => next.handle().pipe(map((data) => ({ data }))) };

@Controller('orders')
class OrdersController {
  @Get('cached') @mvc.OutputCache({ duration: 60 }) cached(@FromQuery('n') n: number) {
    return { n };
  }
  @Get('me') me(@nest.Req() request: any) {
    return of({ user: request.user ?? null, ip: request.ip });
  }
  @Get('admin') @mvc.Authorize({ roles: 'admin' }) admin() {}
  @nest.Sse('events') events() {
    return of({ data: 'one' });
  }
  @Get('broken') broken() {
    throw new RangeError('broken');
  }
  @Get('list') @mvc.WhenAjax() ajaxList() {
    return 'ajax';
  }
  @Get('list') list() {
    ran.push('list');
  }
  @Get('native/:id') native(@nest.Param('id', nest.ParseIntPipe) id: number, @nest.Query('q') q: string) {
    return { id, q };
  }
  @Get(['alias', 'alias/:name']) alias(@mvc.FromRequest('name') name: string) {
    return { name };
  }
  @nest.All('any') any(@nest.Req() request: any) {
    return request.method;
  }
  @Get(':id')
  @mvc.Authorize(ownsOrder)
  @nest.UseGuards(keyGuard)
  @nest.UseInterceptors(wrap)
  @nest.Header('X-Seen', 'yes')
  show(@mvc.BindResource(OrderLoader, 'id', { type: Int }) order: Order) {
    return order;
  }
  @Post() create(@FromBody() basket: Basket) {
    return { count: basket.lines.length };
  }
  @Post('form') form(@FromBody() _line: Line, @mvc.BindModelState() _state: mvc.ModelState) {
    return mvc.formResult({ success: mvc.redirect('/done'), failure: mvc.content('again') });
  }
}

@Controller({ path: 'items', version: '2', host: ':shop.example.test' })
class ItemsController {
  constructor(@nest.Inject('REQUEST') private readonly request: any) {}
  @Get(':id') show(@FromRoute('id') id: string) {
    return { id, url: this.request.url };
  }
}

@nest.Module({ controllers: [ItemsController] })
class ShopModule {}

const ORDERS = { controllers: [OrdersController], providers: [OrderLoader] };

async function createApp(platform: Platform, metadata: nest.ModuleMetadata, options?: mvc.MvcOptions) {
  const imports = [mvc.MvcModule.forRoot(options), ...(metadata.imports ?? [])];
  const module = await Test.createTestingModule({ ...metadata, imports }).compile();
  const adapter = platform === 'express' ? new ExpressAdapter() : new FastifyAdapter();
  return module.createNestApplication(adapter, { logger: false });
}

describe.each(PLATFORMS)('createActionInvoker on %s', (platform) => {
  let app: nest.INestApplication;
  let invoke: ActionInvoker;
  beforeAll(async () => void (invoke = createActionInvoker((app = await createApp(platform, ORDERS)))));
  afterAll(() => app.close());

  it('initialises the app once, and opens no port', async () => {
    const listen = vi.spyOn(Server.prototype, 'listen');
    onTestFinished(() => listen.mockRestore());
    const replies = await Promise.all([
      invoke(OrdersController, 'me'),
      invoke.invoke(OrdersController, 'me'),
    ]);
    expect(replies.map(({ body }) => body)).toEqual(Array(2).fill({ user: null, ip: '127.0.0.1' }));
    expect(listen).not.toHaveBeenCalled();
  });

  it('gives the response, the result before interceptors, and the bound arguments', async () => {
    const reply = await invoke(OrdersController, 'show', { route: { id: 7 }, user: ANN });
    expect(reply).toMatchObject({ status: 200, headers: { 'x-seen': 'yes' }, body: { data: { id: 7 } } });
    expect(reply.result).toBeInstanceOf(Order);
    expect(reply.args.get(Order)).toBe(reply.result);
    expect(reply.modelState.isValid).toBe(true);
  });

  it('runs guards, authorization and loaders', async () => {
    const statusOf = async (options: object) =>
      (await invoke(OrdersController, 'show', { route: { id: 7 }, ...options })).status;
    expect(await statusOf({})).toBe(401);
    expect(await statusOf({ user: BOB })).toBe(403);
    expect(await statusOf({ user: ANN, headers: { 'X-Key': 'wrong' } })).toBe(403);
    expect(await statusOf({ user: ANN, route: { id: 8 } })).toBe(404);
    expect(await statusOf({ user: ANN, route: { id: 'x' } })).toBe(400);
  });

  it('shows the user to an action that uses nothing of ours', async () => {
    const reply = await invoke(OrdersController, 'me', { user: BOB });
    expect(reply.body.user).toEqual(BOB);
    expect(reply.result).toMatchObject({ user: BOB });
  });

  const due = new Date('2031-03-09T10:00:00Z');
  const basket = { lines: [{ qty: 1 }, { qty: 2 }], due };
  const xml = `<b><lines><qty>1</qty></lines><lines><qty>2</qty></lines><due>${due.toISOString()}</due></b>`;
  it.each([
    ['JSON', { body: basket }],
    ['a form', { form: basket }],
    ['a written form', { form: `lines[0].qty=1&lines[1].qty=2&due=${due.toISOString()}` }],
    ['XML', { body: xml }],
    ['an XDocument', { body: mvc.XDocument.parse(xml) }],
  ])('binds %s', async (_name, options) => {
    const reply = await invoke(OrdersController, 'create', options);
    expect(reply).toMatchObject({ status: 201, body: { count: 2 } });
    expect(reply.args.get(Basket)).toEqual(basket);
  });

  it('uploads a Blob or a FormFile', async () => {
    const text = 'x'.repeat(300_000);
    for (const file of [
      new File([text], 'a.txt'),
      new mvc.FormFile('', 'a.txt', 'text/plain', Buffer.from(text)),
    ]) {
      const { args } = await invoke(OrdersController, 'create', { form: { ...basket, file } });
      expect(args.get(Basket).file).toMatchObject({ fileName: 'a.txt', size: text.length });
    }
  });

  it('gives the ModelState of a 400', async () => {
    const invalid = await invoke(OrdersController, 'create', { body: { lines: [{ qty: 0 }] } });
    expect(invalid).toMatchObject({ status: 400, result: undefined });
    assertInvalid(invalid.modelState, 'lines[0].qty');
    assertInvalid((await invoke(OrdersController, 'create', { body: '<b>' })).modelState, '');
  });

  it('gets the answer to a body that is refused before it is read', async () => {
    const reply = await invoke(OrdersController, 'create', { form: `a=${'x'.repeat(5_000_000)}` });
    expect(reply.status).toBe(413);
  });

  it("gives a form's chosen branch, and what a handler threw", async () => {
    const saved = await invoke(OrdersController, 'form', { form: { qty: 1 } });
    assertRedirect(saved.result, '/done');
    expect(saved).toMatchObject({ status: 302, headers: { location: '/done' } });
    const broken = await invoke(OrdersController, 'broken');
    expect(broken).toMatchObject({ status: 500, error: new RangeError('broken') });
  });

  it('picks the path and the method that fit', async () => {
    expect((await invoke(OrdersController, 'alias', { query: 'name=é b' })).body).toEqual({ name: 'é b' });
    expect((await invoke(OrdersController, 'alias', { route: { name: 'a/b?' } })).body).toEqual({
      name: 'a/b?',
    });
    expect((await invoke(OrdersController, 'any')).body).toBe('GET');
    expect((await invoke(OrdersController, 'any', { body: {} })).body).toBe('POST');
    expect((await invoke(OrdersController, 'any', { method: 'PUT' })).body).toBe('PUT');
  });

  it('reads an event stream to its end', async () => {
    expect((await invoke(OrdersController, 'events')).text).toContain('data: one');
  });

  it('never runs another action than the one that was named', async () => {
    await expect(invoke(OrdersController, 'ajaxList')).rejects.toThrow(/routed to OrdersController\.list/);
    expect(ran).toEqual([]);
    const headers = { 'X-Requested-With': 'XMLHttpRequest' };
    expect((await invoke(OrdersController, 'ajaxList', { headers })).body).toBe('ajax');
  });

  it.each([
    ['show', {}, /parameters of \/orders\/:id, but it gives nothing/],
    ['me', { route: { id: 1 } }, /but it gives id/],
    ['create', { form: {}, body: {} }, /either form or body/],
    ['missing', {}, /OrdersController\.missing is not an action/],
    ['cached', { args: { m: 1 } }, /"m" in args names no single argument\. Use one of n/],
    ['me', { args: [{}] }, /cannot set parameter 1/],
  ])('explains a mistake in the test: %s %j', async (method, options, message) => {
    await expect(invoke(OrdersController, method as 'me', options)).rejects.toThrow(message);
  });

  describe('with ready arguments', () => {
    it('skips binding, but not guards, policies or interceptors', async () => {
      const order = new Order(99, 2);
      loads.length = 0;
      for (const args of [[order], { id: order }, { order }]) {
        const reply = await invoke(OrdersController, 'show', { args, user: BOB });
        expect(reply.body).toEqual({ data: { id: 99, ownerId: 2 } });
        expect(reply.result).toBe(order);
      }
      const statusOf = async (options: object) =>
        (await invoke(OrdersController, 'show', { args: [order], ...options })).status;
      expect(await statusOf({})).toBe(401);
      expect(await statusOf({ user: ANN })).toBe(403);
      expect(await statusOf({ user: BOB, headers: { 'x-key': 'wrong' } })).toBe(403);
      expect(loads).toEqual([]);
    });

    it('validates nothing, and takes a ModelState', async () => {
      assertRedirect((await invoke(OrdersController, 'form', { args: { line: { qty: 0 } } })).result);
      const state = new mvc.ModelState();
      state.addError('qty', 'no');
      expect((await invoke(OrdersController, 'form', { args: [{ qty: 1 }, state] })).body).toBe('again');
    });

    it("sends those of Nest's own decorators in the request", async () => {
      expect((await invoke(OrdersController, 'native', { args: [5, 'x'] })).body).toEqual({ id: 5, q: 'x' });
    });

    it('shares a cache entry only with equal arguments', async () => {
      const seen = [];
      for (const options of [{ args: [1] }, { args: [2] }, { args: [1] }, {}]) {
        const { body, headers } = await invoke(OrdersController, 'cached', options);
        seen.push(`${body.n} ${headers['x-cache']}`);
      }
      expect(seen).toEqual(['1 MISS', '2 MISS', '1 HIT', 'undefined MISS']);
    });
  });

  it.each([
    [{ type: nest.VersioningType.URI }, '/api/v2/shop/items/a'],
    [{ type: nest.VersioningType.HEADER, header: 'X-Version' }, '/api/shop/items/a'],
    [{ type: nest.VersioningType.MEDIA_TYPE, key: 'v=' }, '/api/shop/items/a'],
  ] as const)('reaches a request-scoped action under prefixes and versioning %j', async (versioning, url) => {
    const imports = [ShopModule, RouterModule.register([{ path: 'shop', module: ShopModule }])];
    const other = (await createApp(platform, { imports }))
      .setGlobalPrefix('api')
      .enableVersioning(versioning);
    onTestFinished(() => other.close());
    await other.init();
    const reply = await createActionInvoker(other)(ItemsController, 'show', { route: { id: 'a' } });
    expect(reply.body).toEqual({ id: 'a', url });
  });

  it("takes a principal, or a user for the app's own user option to read", async () => {
    const user = ({ user }: any) => user && { id: user.login, roles: user.groups };
    const other = await createApp(platform, ORDERS, { user });
    onTestFinished(() => other.close());
    const statusOf = async (user: object) =>
      (await createActionInvoker(other)(OrdersController, 'admin', { user })).status;
    expect(await statusOf(ANN)).toBe(200);
    expect(await statusOf({ login: 'ann', groups: ['admin'] })).toBe(200);
    expect(await statusOf({ login: 'bob', groups: [] })).toBe(403);
  });

  describe('beside real requests', () => {
    const live = useApp(platform, ORDERS);

    it('lends them neither its user nor its arguments', async () => {
      const call = () =>
        createActionInvoker(live.nest)(OrdersController, 'show', { args: [new Order(7, 2)], user: BOB });
      const replies = await Promise.all([call(), live.send('/orders/7'), call(), live.send('/orders/7')]);
      expect(replies.map(({ status }) => status)).toEqual([200, 401, 200, 401]);
      expect((await live.send('/orders/me')).body.user).toBeNull();
    });
  });
});

it('says so when the app has no MvcModule', async () => {
  const app = (await Test.createTestingModule({}).compile()).createNestApplication();
  expect(() => createActionInvoker(app)).toThrow(/createActionInvoker.*MvcModule\.forRoot/);
});

it("fills Express's optional parts and wildcards, in an app from NestFactory", async () => {
  @Controller()
  class Files {
    @Get('pages{/:page}') page(@FromRoute('page') page: string) {
      return { page };
    }
    @Get('files/*path') file(@FromRoute('path') path: string) {
      return { path };
    }
  }
  @nest.Module({ imports: [mvc.MvcModule.forRoot()], controllers: [Files] })
  class AppModule {}
  const app = await NestFactory.create(AppModule, { logger: false });
  onTestFinished(() => app.close());
  const { invoke } = createActionInvoker(app);
  expect((await invoke(Files, 'page')).body).toEqual({});
  expect((await invoke(Files, 'page', { route: { page: 2 } })).body).toEqual({ page: '2' });
  expect((await invoke(Files, 'file', { route: { path: 'a/b c' } })).body).toEqual({ path: 'a/b c' });
});
