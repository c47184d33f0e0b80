import fastifyCookie from '@fastify/cookie';
import fastifyCsrf from '@fastify/csrf-protection';
import {
  Body,
  Controller,
  Get,
  Injectable,
  Module,
  Post,
  Req,
  Res,
  UploadedFile,
  UseGuards,
  UseInterceptors,
  ValidationPipe,
  Version,
  VersioningType,
} from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { AuthGuard, PassportStrategy } from '@nestjs/passport';
import { FileInterceptor } from '@nestjs/platform-express';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { FileInterceptor as FastifyFileInterceptor } from '@nestjs/platform-fastify/multipart';
import { IsInt } from 'class-validator';
import { csrfSync } from 'csrf-sync';
import express from 'express';
import session from 'express-session';
import { BindDictionary, FromBody, FromForm, FromQuery, FromRequest, Int, MvcModule } from 'nestjs-mvc-kit';
import { Strategy } from 'passport-local';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  type AppSetup,
  multipart,
  type Platform,
  PLATFORMS,
  send,
  startApp,
  useApp,
} from '../support/app.js';
import { echo } from '../support/echo.js';

@Injectable()
class LocalStrategy extends PassportStrategy(Strategy) {
  validate(username: string, password: string) {
    return password === 'sésame' && { id: username };
  }
}

class Count {
  @IsInt() n: number;
}

@Controller()
class GuestController {
  @Post('items/plain')
  plain(@Body() body: unknown) {
    return { body };
  }

  @Post('items/:id')
  both(
    @Body() body: unknown,
    @Req() request: any,
    @BindDictionary('s', { key: Int, value: Int }) map: Map<number, number>,
  ) {
    return { body, raw: request.rawBody?.toString(), type: request.headers['content-type'], map: [...map] };
  }

  @Post('login')
  @UseGuards(AuthGuard('local'))
  login(@Req() request: any, @FromForm('remember') remember: boolean) {
    return { user: request.user.id, remember };
  }

  @Post('count')
  count(@FromBody() count: Count) {
    return count;
  }
}

async function temporaryApp(platform: Platform, setup: AppSetup) {
  const app = await startApp(platform, setup);
  onTestFinished(() => app.close());
  return app;
}

describe("a form past what Nest's parser takes, in @Body() on Express", () => {
  const app = useApp('express', { controllers: [GuestController] });
  const bodyOf = async (count: number, field: (index: number) => string) => {
    const form = Array.from({ length: count }, (_, index) => field(index)).join('&');
    return (await app.send('/items/1', { form: `_csrf=token&${form}` })).body.body;
  };

  it('is nested as a smaller one is', async () => {
    const body = await bodyOf(
      20_000,
      (index) => `order[lines][${index % 1000}][f${Math.floor(index / 1000)}]=1`,
    );
    expect([body._csrf, body.order.lines.length, Object.keys(body.order.lines[999]).length]).toEqual([
      'token',
      1000,
      20,
    ]);
  });

  it.each([
    ['gaps', (index: number) => `k${index}[999]`],
    ['gaps in items of one list', (index: number) => `a[0][999][k${index}]`],
    ['objects', (index: number) => `k${index}${'[a]'.repeat(30)}`],
  ])('stays flat where its %s would exhaust the memory', async (_name, keyAt) => {
    const body = await bodyOf(5_000, (index) => `${keyAt(index)}=1`);
    expect([body._csrf, body[keyAt(4_999)], Object.keys(body).length]).toEqual(['token', '1', 5_001]);
  });
});

describe.each(PLATFORMS)('beside the rest of the app on %s', (platform) => {
  const setup = { controllers: [GuestController], providers: [LocalStrategy], nest: { rawBody: true } };
  const app = useApp(platform, {
    ...setup,
    main: (nest) =>
      nest.useGlobalPipes(
        new ValidationPipe({ whitelist: true, transform: true, validateCustomDecorators: false }),
      ),
  });
  const without = useApp(platform, { ...setup, mvc: false });

  it('fills @Body() as Nest would, and rawBody, while keeping the keys', async () => {
    const form = 's[3]=1&s[7]=2&a[b]=c&tag=x&tag=y';
    const { body } = (await without.send('/items/plain', { form })).body;
    expect((await app.send('/items/1', { form })).body).toEqual({
      body,
      raw: form,
      type: 'application/x-www-form-urlencoded',
      map: [
        [3, 1],
        [7, 2],
      ],
    });
  });

  it.each([
    { form: Array.from({ length: 1001 }, (_, index) => `k${index}=1`).join('&') },
    { form: 'a=%80', type: 'application/x-www-form-urlencoded; charset=windows-1252' },
    { body: '<a/>', type: 'text/xml' },
    { multipart: multipart(['a', 'b']) },
  ])('leaves another route exactly as it was, case %#', async (call) => {
    const [ours, theirs] = await Promise.all([app, without].map((one) => one.send('/items/plain', call)));
    expect([ours.status, ours.body]).toEqual([theirs.status, theirs.body]);
  });

  it("lets Passport's local strategy see the form", async () => {
    expect(
      (await app.send('/login', { form: 'username=ann&password=s%C3%A9same&remember=on' })).body,
    ).toEqual({ user: 'ann', remember: true });
    expect((await app.send('/login', { form: 'username=ann&password=no&remember=bad' })).status).toBe(401);
  });

  it('reads a query that the app has rewritten with unescaped text', async () => {
    const rewriting = await temporaryApp(platform, {
      controllers: [echo('city', FromQuery('name', { type: String }))],
      main: (nest) =>
        nest.useGlobalGuards({
          canActivate(context) {
            const request = context.switchToHttp().getRequest();
            return Boolean(((request.raw ?? request).url = '/city?name=Ħamrun'));
          },
        }),
    });
    expect((await rewriting.send('/city')).body).toEqual({ value: 'Ħamrun' });
  });

  it('works under a global ValidationPipe', async () => {
    expect((await app.send('/count', { form: 'n=4' })).body).toEqual({ n: 4 });
  });

  it('never runs a handler unbound when the module is missing', async () => {
    expect((await without.send('/count', { json: { n: 4 } })).status).toBe(500);
  });

  it('lets CSRF middleware see the form', async () => {
    @Controller()
    class TokenController {
      @Get('token')
      token(@Req() request: any) {
        return request.csrfToken?.() ?? request.raw.newToken();
      }
    }
    const guarded = await temporaryApp(platform, {
      controllers: [TokenController, echo('save', FromForm('l[0].n', { type: String }))],
      async main(nest) {
        if (platform === 'express') {
          const { csrfSynchronisedProtection } = csrfSync({
            getTokenFromRequest: (request) => request.body?._csrf,
          });
          return nest.use(
            session({ secret: 's', resave: false, saveUninitialized: true }),
            express.urlencoded({ extended: true }),
            csrfSynchronisedProtection,
          );
        }
        await nest.register(fastifyCookie);
        await nest.register(fastifyCsrf);
        const fastify = nest.getHttpAdapter().getInstance();
        fastify.addHook('preValidation', (request, reply, done) => {
          request.raw.newToken = () => reply.generateCsrf();
          return request.method === 'POST' ? fastify.csrfProtection(request, reply, done) : done();
        });
      },
    });
    const token = await guarded.send('/token');
    const headers = { cookie: token.headers['set-cookie']![0].split(';')[0] };
    expect(
      (await guarded.send('/save', { headers, form: `_csrf=${encodeURIComponent(token.text)}&l[0].n=x` }))
        .body,
    ).toEqual({ value: 'x' });
    expect((await guarded.send('/save', { headers, form: '_csrf=wrong&l[0].n=x' })).status).toBe(403);
  });

  it('follows a global prefix and header versioning', async () => {
    @Controller()
    class VersionedController {
      @Post('v') @Version('1') one(@Body('n') n: string) {
        return { one: n };
      }
      @Post('v') @Version('2') two(@FromForm('n') n: number) {
        return { two: n };
      }
    }
    const versioned = await temporaryApp(platform, {
      controllers: [VersionedController],
      main: (nest) =>
        nest.setGlobalPrefix('api').enableVersioning({ type: VersioningType.HEADER, header: 'x-v' }),
    });
    expect((await versioned.send('/api/v', { form: 'n=5', headers: { 'x-v': '1' } })).body).toEqual({
      one: '5',
    });
    expect((await versioned.send('/api/v', { form: 'n=5', headers: { 'x-v': '2' } })).body).toEqual({
      two: 5,
    });
  });

  it('binds a form that a wider route of another version passes on', async () => {
    @Controller('items')
    class ItemsController {
      @Post(':id') @Version('1') one(@Body() body: unknown) {
        return { body };
      }
      @Post('new') @Version('2') two(
        @BindDictionary('s', { key: Int, value: Int }) map: Map<number, number>,
      ) {
        return [...map];
      }
    }
    const versioned = await temporaryApp(platform, {
      controllers: [ItemsController],
      main: (nest) => nest.enableVersioning({ type: VersioningType.HEADER, header: 'x-v' }),
    });
    const { body } = await versioned.send('/items/new', { form: 's[7]=2', headers: { 'x-v': '2' } });
    expect(body).toEqual([[7, 2]]);
  });

  it('leaves a route its own parser where a wider one of the same version is ours', async () => {
    const versioned = await temporaryApp(platform, {
      controllers: [GuestController],
      main: (nest) =>
        nest.enableVersioning({ type: VersioningType.HEADER, header: 'x-v', defaultVersion: '1' }),
    });
    const call = { form: `a=${'x'.repeat(1_100_000)}`, headers: { 'x-v': '1' } };
    expect((await versioned.send('/items/plain', call)).status).toBe(413);
    expect((await versioned.send('/items/7', call)).status).toBe(201);
  });

  it("leaves no property of its own on another route's request or response", async () => {
    @Controller()
    class KeysController {
      @Get('keys') keys(@Req() request: object, @Res({ passthrough: true }) response: object) {
        return [request, response].map((one) => Reflect.ownKeys(one).map(String));
      }
    }
    const keysUnder = async (mvc: AppSetup['mvc']) =>
      (
        await (
          await temporaryApp(platform, { controllers: [KeysController, GuestController], mvc })
        ).send('/keys')
      ).body;
    expect(await keysUnder({})).toEqual(await keysUnder(false));
  });

  it('binds an inherited action, with no body parser at all', async () => {
    const Base = echo('n', FromRequest('n', { type: Int }));
    @Controller('child')
    class Child extends Base {}
    const inherited = await temporaryApp(platform, {
      controllers: [Base, Child],
      nest: { bodyParser: false },
    });
    expect((await inherited.send('/child/n', { form: 'n=1' })).body).toEqual({ value: 1 });
    expect((await inherited.send('/n', { json: { n: 2 } })).body).toEqual({ value: 2 });
  });

  it('refuses FileInterceptor beside an argument that reads the body', async () => {
    @Controller()
    class Clash {
      @Post()
      @UseInterceptors((platform === 'express' ? FileInterceptor : FastifyFileInterceptor)('file'))
      upload(@FromBody() _count: Count) {}
    }
    await expect(startApp(platform, { controllers: [Clash] })).rejects.toThrow(/Clash\.upload.*FormFile/);
  });

  it.each(['useFactory', 'useClass', 'useExisting'])(
    'takes async options by %s, under NestFactory',
    async (kind) => {
      @Injectable()
      class Settings {
        async createMvcOptions() {
          return { binding: { culture: 'de-DE' } };
        }
      }
      @Module({ providers: [Settings], exports: [Settings] })
      class SettingsModule {}
      const options = {
        useFactory: {
          imports: [SettingsModule],
          inject: [Settings],
          useFactory: (settings: Settings) => settings.createMvcOptions(),
        },
        useClass: { useClass: Settings },
        useExisting: { imports: [SettingsModule], useExisting: Settings },
      }[kind];
      @Module({
        imports: [MvcModule.forRootAsync(options!)],
        controllers: [echo('n', FromForm('n', { type: Number }))],
      })
      class AppModule {}

      const nest = await (platform === 'express'
        ? NestFactory.create(AppModule, { logger: false })
        : NestFactory.create(AppModule, new FastifyAdapter(), { logger: false }));
      onTestFinished(() => nest.close());
      await nest.listen(0, '127.0.0.1');
      expect((await send(await nest.getUrl(), '/n', { form: 'n=1,5' })).body).toEqual({ value: 1.5 });
    },
  );
});

describe('beside FileInterceptor', () => {
  it('binds from the route and query', async () => {
    @Controller()
    class Uploads {
      @Post(':id')
      @UseInterceptors(FileInterceptor('file'))
      upload(@FromRequest('id') id: number, @FromQuery('tag') tag: string, @UploadedFile() file: any) {
        return { id, tag, size: file.size };
      }
    }
    const app = await temporaryApp('express', { controllers: [Uploads] });
    expect((await app.send('/7?tag=a', { multipart: multipart(['file', new Blob(['abc'])]) })).body).toEqual({
      id: 7,
      tag: 'a',
      size: 3,
    });
  });
});

describe('in an app without HTTP', () => {
  it('starts', async () => {
    @Module({ imports: [MvcModule.forRoot()], controllers: [GuestController] })
    class AppModule {}
    const context = await NestFactory.createApplicationContext(AppModule, {
      logger: false,
      abortOnError: false,
    });
    expect(context.get(GuestController)).toBeInstanceOf(GuestController);
    await context.close();
  });
});
