import { CacheInterceptor, CacheModule } from '@nestjs/cache-manager';
import {
  Body,
  type CanActivate,
  Controller,
  createParamDecorator,
  type ExecutionContext,
  Get,
  Headers,
  Inject,
  Injectable,
  NotFoundException,
  Param,
  ParseIntPipe,
  Post,
  Put,
  Query,
  Req,
  Scope,
  UploadedFile,
  UseGuards,
  UseInterceptors,
  UsePipes,
  ValidationPipe,
} from '@nestjs/common';
import { APP_PIPE, REQUEST } from '@nestjs/core';
import { FileInterceptor } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { IsInt } from 'class-validator';
import { ArgumentBinder, type AuthorizationContext, Authorize, FromQuery, OutputCache } from 'nestjs-mvc-kit';
import { createActionInvoker, createAuthorizationContext } from 'nestjs-mvc-kit/testing';
import { beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { ANN, as, BOB, ErrorLog, withLogin } from '../authorization/support.js';
import { multipart, PLATFORMS, startApp, useApp } from '../support/app.js';

const runs: string[] = [];
const seen: unknown[] = [];
const counting = (name: string) => ({
  transform: (value: unknown, { data, type }: any) => (runs.push(`${name}:${data ?? type}`), value),
});
const asAnn = { headers: as(ANN) };

class OrderDto {
  @IsInt() ownerId!: number;
  @Transform(({ value }) => value * 100) @IsInt() cents!: number;
}

const ownsOrder = async ({ user, args }: AuthorizationContext) => {
  const order = await args.resolve(OrderDto);
  seen.push(order);
  return order.ownerId === user.id;
};
const noting = (...wanted: any[]) =>
  Authorize(async ({ args }) =>
    Boolean(seen.push(...(await Promise.all(wanted.map((one) => args.resolve(one)))))),
  );
const before = (change: (request: any) => unknown) =>
  UseInterceptors({ intercept: (context, next) => (change(context.getArgByIndex(0)), next.handle()) });

const Ticket = createParamDecorator(async () => ({ number: runs.push('ticket') }));
const Tenant = createParamDecorator(
  (_: unknown, context: ExecutionContext) => context.getArgByIndex(0).tenant,
);

@Injectable()
class OrderByIdPipe {
  async transform(id: string) {
    runs.push('load');
    if (id !== '10') throw new NotFoundException(`There is no order ${id}`);
    return { ownerId: ANN.id };
  }
}

@Injectable({ scope: Scope.REQUEST })
class WithCallerPipe {
  constructor(@Inject(REQUEST) private readonly request: any) {}
  transform(value: string) {
    runs.push('scoped');
    return `${value} for ${this.request.user.id}`;
  }
}

@Injectable()
class EvenIdGuard implements CanActivate {
  constructor(private readonly binder: ArgumentBinder) {}
  async canActivate(context: ExecutionContext) {
    return (await (await this.binder.bind(context)).resolve<number>('id')) % 2 === 0;
  }
}

@Controller()
@UsePipes(counting('class'))
class OrdersController {
  @Put('orders/:id')
  @Authorize({ roles: ['clerk'], policy: ownsOrder })
  update(@Param('id', ParseIntPipe) id: number, @Body(counting('own')) order: OrderDto) {
    return { id, cents: order.cents, isSame: order === seen[0] };
  }
  @Get('every/:id')
  @noting('id', 1, 2, 'x-size', 'page')
  every(
    @Param('id', ParseIntPipe) id: number,
    @Query() query: object,
    @Ticket(counting('own')) ticket: object,
    @Headers('x-size') size: string,
    @FromQuery('page') page: number,
  ) {
    return {
      values: [id, query, ticket, size, page],
      areSame: [id, query, ticket, size, page].every((one, at) => one === seen[at]),
    };
  }
  @Get('twins/:id') @noting(1) twins(@Param('id') text: any, @Param('id', ParseIntPipe) id: any) {
    return [text, id];
  }
  @Get('loaded/:id')
  @Authorize({
    denyAs: 404,
    policy: async ({ user, args }) => (await args.resolve<OrderDto>('id')).ownerId === user.id,
  })
  loaded(@Param('id', OrderByIdPipe) _order: object) {}
  @Post('hidden') @Authorize({ denyAs: 404, policy: ownsOrder }) hidden(@Body() _order: OrderDto) {}
  @Post('forgiving')
  @Authorize(({ args }) =>
    args.resolve(OrderDto).then(
      () => true,
      () => true,
    ),
  )
  forgiving(@Body() _order: OrderDto) {
    runs.push('handler');
  }
  @Get('unresolved/:id') @Authorize(() => true) unresolved(@Param('id', ParseIntPipe) id: number) {
    return { id };
  }
  @Get('by-get/:id') @Authorize(({ args }) => args.get('id') === 1) byGet(@Param('id') _id: string) {}
  @Get('request') @noting(0) request(@Req() _request: object) {}
  @Get('guarded/:id') @UseGuards(EvenIdGuard) guarded(
    @Param('id', ParseIntPipe, counting('own')) id: number,
  ) {
    return { id };
  }
}

@Controller()
class InterceptedController {
  @Post('in-place') @Authorize(ownsOrder) @before((request) => (request.body.ownerId = BOB.id)) inPlace(
    @Body() _order: OrderDto,
  ) {
    runs.push('handler');
  }
  @Post('replaced') @Authorize(ownsOrder) @before((request) => (request.body = { ownerId: BOB.id })) replaced(
    @Body() _order: OrderDto,
  ) {
    runs.push('handler');
  }
  @Post('made') @noting(0) @before((request) => (request.tenant = 'north')) made(@Tenant() _tenant: string) {
    runs.push('handler');
  }
  @Post('copied') @Authorize(ownsOrder) @before((request) => (request.body = { ...request.body })) copied(
    @Body() order: OrderDto,
  ) {
    return order === seen[0];
  }
  @Post('watched') @noting(0) @before(() => undefined) watched(@Ticket() ticket: object) {
    return ticket === seen[0];
  }
  @Get('nest-cache/:id')
  @UseInterceptors(CacheInterceptor)
  @Authorize(async ({ user, args }) => (await args.resolve(0)) === user.id)
  nestCache(@Param('id', ParseIntPipe) id: number) {
    return { id, run: runs.push('handler') };
  }
  @Get('our-cache/:id')
  @OutputCache({ shared: true })
  @Authorize(async ({ user, args }) => (await args.resolve(0)) === user.id)
  ourCache(@Param('id', ParseIntPipe) id: number) {
    return { id, run: runs.push('handler') };
  }
}

@Controller()
class ScopedController {
  @Get('scoped') @noting('name') scoped(@Query('name', WithCallerPipe) name: string) {
    return name;
  }
}

beforeEach(() => void (runs.length = seen.length = 0));

describe.each(PLATFORMS)('args.resolve on %s', (platform) => {
  const logger = new ErrorLog();
  const app = useApp(platform, {
    imports: [CacheModule.register()],
    controllers: [OrdersController, InterceptedController, ScopedController],
    nest: { logger },
    main(nest) {
      withLogin(nest);
      nest.useGlobalPipes(
        counting('global'),
        new ValidationPipe({ transform: true, errorHttpStatusCode: 422 }),
      );
    },
  });
  const put = (json: unknown, user?: object) =>
    app.send('/orders/7', { method: 'PUT', json, headers: as(user) });
  const post = (path: string, json: unknown = { ownerId: ANN.id, cents: 2 }) =>
    app.send(path, { json, ...asAnn });

  it('gives the handler the identical value, with each pipe run once', async () => {
    expect((await put({ ownerId: ANN.id, cents: 2 }, ANN)).body).toEqual({ id: 7, cents: 200, isSame: true });
    expect(runs).toEqual(['global:body', 'class:body', 'own:body', 'global:id', 'class:id']);
    expect((await put({ ownerId: BOB.id, cents: 2 }, ANN)).status).toBe(403);
  });

  it("answers invalid input with the pipe's own error, after the user and the roles", async () => {
    expect([(await put({})).status, (await put({}, { id: 9 })).status]).toEqual([401, 403]);
    expect(runs).toEqual([]);
    expect((await put({ cents: 1 }, ANN)).body).toMatchObject({
      statusCode: 422,
      message: ['ownerId must be an integer number'],
    });
    expect((await post('/hidden', {})).status).toBe(422);
  });

  it('resolves every kind of parameter, by name or position', async () => {
    const { body } = await app.send('/every/5?page=2', { headers: { ...as(ANN), 'x-size': 'large' } });
    expect(body).toEqual({
      values: [5, { page: '2' }, { number: expect.any(Number) }, 'large', 2],
      areSame: true,
    });
    expect(runs.filter((run) => /ticket|own/.test(run))).toEqual(['ticket', 'own:custom']);
  });

  it('keeps two parameters of one name apart', async () => {
    expect((await app.send('/twins/5', asAnn)).body).toEqual(['5', 5]);
    expect(runs.filter((run) => run === 'global:id')).toHaveLength(2);
  });

  it('keeps simultaneous requests apart', async () => {
    const ids = Array.from({ length: 30 }, (_, id) => id);
    const replies = await Promise.all(
      ids.map((id) => app.send(id % 2 ? `/twins/${id}` : `/unresolved/${id}`, asAnn)),
    );
    expect(replies.map(({ body }) => body)).toEqual(ids.map((id) => (id % 2 ? [String(id), id] : { id })));
  });

  it("hides a loading pipe's 404 under denyAs", async () => {
    expect((await app.send('/loaded/10', asAnn)).status).toBe(200);
    expect(runs.filter((run) => run === 'load')).toHaveLength(1);
    const [missing, denied] = [
      await app.send('/loaded/11', asAnn),
      await app.send('/loaded/10', { headers: as(BOB) }),
    ];
    expect([missing.status, missing.text]).toEqual([404, denied.text]);
  });

  it("keeps the pipe's error when a policy swallows it", async () => {
    expect((await post('/forgiving', {})).status).toBe(422);
    expect(runs).not.toContain('handler');
  });

  it.each(['/in-place', '/replaced', '/made'])(
    'refuses a value that an interceptor sets: %s',
    async (path) => {
      expect((await post(path)).status).toBe(500);
      expect(runs).not.toContain('handler');
      expect(logger.errors.at(-1)).toMatch(
        /parameter 1 was changed by an interceptor.*Make the value in a pipe/,
      );
    },
  );

  it.each(['/copied', '/watched'])(
    'accepts an interceptor that leaves the value as it was: %s',
    async (path) => {
      expect((await post(path)).text).toBe('true');
    },
  );

  it.each(['/nest-cache/1', '/our-cache/1'])('decides before the cache: %s', async (path) => {
    const [first, second] = [await app.send(path, asAnn), await app.send(path, asAnn)];
    expect([first.body.id, second.body]).toEqual([1, first.body]);
    expect((await app.send(path, { headers: as(BOB) })).status).toBe(403);
  });

  it('runs a request-scoped pipe once, with its request', async () => {
    expect((await app.send('/scoped?name=tea', asAnn)).text).toBe('tea for 1');
    expect([seen, runs]).toEqual([['tea for 1'], ['global:name', 'scoped']]);
  });

  it('works through ArgumentBinder, on an action with no policy', async () => {
    expect([(await app.send('/guarded/2')).body, runs]).toEqual([
      { id: 2 },
      ['global:id', 'class:id', 'own:id'],
    ]);
    expect([(await app.send('/guarded/3')).status, (await app.send('/guarded/x')).status]).toEqual([
      403, 400,
    ]);
  });

  it('is what args.get points to, and does not give the request', async () => {
    await app.send('/by-get/1', asAnn);
    expect(logger.errors.at(-1)).toContain('Use await args.resolve("id")');
    expect((await app.send('/request', asAnn)).status).toBe(500);
  });

  it('works with the action invoker', async () => {
    const invoke = createActionInvoker(app.nest);
    const reply = await invoke(OrdersController, 'update', {
      user: ANN,
      args: [7, { ownerId: ANN.id, cents: 3 }],
    });
    expect(reply.result).toEqual({ id: 7, cents: 300, isSame: true });
    expect(await reply.args.resolve(OrderDto)).toBe(seen[0]);
  });
});

describe.each(PLATFORMS)('args.resolve beside other set-ups on %s', (platform) => {
  it('runs a request-scoped global pipe once', async () => {
    @Controller()
    class NamesController {
      @Get() @noting('name') read(@Query('name') name: string) {
        return name;
      }
    }
    const providers = [{ provide: APP_PIPE, useClass: WithCallerPipe, scope: Scope.REQUEST }];
    const app = await startApp(platform, { controllers: [NamesController], providers, main: withLogin });
    onTestFinished(app.close);
    expect([(await app.send('/?name=tea', asAnn)).text, runs]).toEqual(['tea for 1', ['scoped']]);
  });

  it.each(['global', 'method'])('gives a From* argument after a %s pipe, which runs once', async (where) => {
    const shout = { transform: (value: string) => (runs.push('shout'), `${value}!`) };
    @Controller()
    class NamesController {
      @Get()
      @noting('name')
      @UsePipes(...(where === 'method' ? [shout] : []))
      read(@FromQuery('name') name: string, @FromQuery('other') other: string) {
        return [name, other];
      }
    }
    const providers = where === 'global' ? [{ provide: APP_PIPE, useValue: shout }] : [];
    const app = await startApp(platform, { controllers: [NamesController], providers, main: withLogin });
    onTestFinished(app.close);
    expect((await app.send('/?name=tea&other=rum', asAnn)).body).toEqual(['tea!', 'rum!']);
    expect([seen, runs]).toEqual([['tea!'], ['shout', 'shout']]);
  });

  it('leaves the Swagger document as it was', async () => {
    const documentWith = async (policy: MethodDecorator, mvc?: false) => {
      @Controller()
      class DocumentedController {
        @Put(':id') @policy update(
          @Param('id', ParseIntPipe) _id: number,
          @Query('q') _q: string,
          @Body() _order: OrderDto,
          @Ticket() _ticket: object,
        ) {}
      }
      const app = await startApp(platform, { controllers: [DocumentedController], mvc });
      onTestFinished(app.close);
      return SwaggerModule.createDocument(app.nest, new DocumentBuilder().build());
    };
    expect(await documentWith(Authorize(ownsOrder))).toEqual(await documentWith(() => undefined, false));
  });
});

describe('args.resolve beside FileInterceptor', () => {
  @Controller()
  @UseInterceptors(FileInterceptor('file'))
  class UploadsController {
    @Post('fields') @noting(OrderDto) fields(@Body() _order: OrderDto) {}
    @Post('file') @noting(0) file(@UploadedFile() _file: object) {}
    @Post('route/:id') @noting('id') route(@Param('id', ParseIntPipe) id: number, @UploadedFile() file: any) {
      return [id, file.size];
    }
  }
  const logger = new ErrorLog();
  const app = useApp('express', { controllers: [UploadsController], nest: { logger }, main: withLogin });
  const upload = (path: string) =>
    app.send(path, { multipart: multipart(['ownerId', '2'], ['file', new Blob(['tea'])]), ...asAnn });

  it.each(['/fields', '/file'])('refuses what the interceptor makes, and names the fix: %s', async (path) => {
    expect((await upload(path)).status).toBe(500);
    expect(logger.errors.at(-1)).toMatch(/is made by a file interceptor.*@FromForm\(\) and FormFile/);
  });

  it('resolves the route', async () => {
    expect((await upload('/route/4')).body).toEqual([4, 3]);
  });
});

it("args.resolve gives a test's arguments by class, name and position", async () => {
  const order = Object.assign(new OrderDto(), { ownerId: ANN.id });
  const context = createAuthorizationContext({ user: ANN, args: { id: 7, order } });
  expect([await ownsOrder(context), await context.args.resolve('id'), await context.args.resolve(1)]).toEqual(
    [true, 7, order],
  );
});
