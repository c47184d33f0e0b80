import fastifyCookie from '@fastify/cookie';
import fastifySession from '@fastify/session';
import { Controller, Get, Injectable, Post, Req, UseGuards } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { JwtService } from '@nestjs/jwt';
import { AuthGuard, PassportSerializer, PassportStrategy } from '@nestjs/passport';
import session from 'express-session';
import { AllowAnonymous, Authorize, BindResource, FromForm, Int } from 'nestjs-mvc-kit';
// @ts-expect-error It ships no types.
import passport from 'passport';
// @ts-expect-error It ships no types.
import { ExtractJwt, Strategy as Jwt } from 'passport-jwt';
// @ts-expect-error It ships no types.
import { Strategy as Local } from 'passport-local';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, type TestApp, useApp } from '../support/app.js';
import { ANN, BOB, Order, OrderLoader, OwnsOrder } from './support.js';

const SECRET = 'a secret that is long enough for @fastify/session';
const USERS: Record<string, object> = { ann: ANN, bob: BOB };
const order = BindResource(OrderLoader, 'id', { type: Int });

@Injectable()
class JwtStrategy extends PassportStrategy(Jwt) {
  constructor() {
    super({ jwtFromRequest: ExtractJwt.fromAuthHeaderAsBearerToken(), secretOrKey: SECRET });
  }
  validate(payload: object) {
    return payload;
  }
}

@Controller()
class Unguarded {
  @Get('orders/:id') @Authorize({ roles: ['clerk'], policy: OwnsOrder }) show(@order _order: Order) {}
}

@Controller('class')
@UseGuards(AuthGuard('jwt'))
class GuardedClass extends Unguarded {}

@Controller()
class GuardedMethods {
  @Get('above/orders/:id') @UseGuards(AuthGuard('jwt')) @Authorize(OwnsOrder) above(@order _order: Order) {}
  @Get('below/orders/:id') @Authorize(OwnsOrder) @UseGuards(AuthGuard('jwt')) below(@order _order: Order) {}
}

describe.each(PLATFORMS)('a Passport JWT guard on %s', (platform) => {
  const providers = [JwtStrategy, OrderLoader, OwnsOrder];
  const declared = useApp(platform, { controllers: [GuardedClass, GuardedMethods], providers });
  const global = useApp(platform, {
    controllers: [Unguarded],
    providers: [...providers, { provide: APP_GUARD, useClass: AuthGuard('jwt') }],
  });

  it.each([
    ['/class', declared],
    ['/above', declared],
    ['/below', declared],
    ['', global],
  ])('signs in before the policy at %s/orders', async (prefix, app) => {
    const statusFor = async (claims: object, secret = SECRET) => {
      const authorization = `Bearer ${new JwtService({ secret }).sign({ roles: ['clerk'], ...claims })}`;
      return (await app.send(`${prefix}/orders/10`, { headers: { authorization } })).status;
    };
    expect((await app.send(`${prefix}/orders/10`)).status).toBe(401);
    expect(await statusFor({ sub: 1 }, 'another secret')).toBe(401);
    expect(await statusFor({})).toBe(401);
    expect(await statusFor({ sub: 2 })).toBe(403);
    expect(await statusFor({ sub: 1 })).toBe(200);
  });
});

@Injectable()
class LocalStrategy extends PassportStrategy(Local) {
  validate(name: string, password: string) {
    return password === 'right' && USERS[name];
  }
}

@Injectable()
class Serializer extends PassportSerializer {
  serializeUser(user: object, done: any) {
    done(null, user);
  }
  deserializeUser(user: object, done: any) {
    done(null, user);
  }
}

@Controller()
class Login {
  @Post('login')
  @AllowAnonymous()
  @UseGuards(AuthGuard('local'))
  async login(@FromForm('username') _name: string, @Req() request: any) {
    if (request.raw) request.session.user = request.user;
    else await new Promise((resolve) => request.logIn(request.user, resolve));
  }
}

describe.each(PLATFORMS)('a Passport login kept in a session on %s', (platform) => {
  const app: TestApp = useApp(platform, {
    controllers: [Login, Unguarded],
    providers: [LocalStrategy, Serializer, OrderLoader, OwnsOrder],
    mvc: {
      authorization: { fallback: true, loginPath: '/login' },
      // Passport's session middleware is for Express only.
      ...(platform === 'fastify' && { user: (request: any) => request.session.user }),
    },
    async main(nest) {
      if (platform === 'express') {
        return nest.use(
          session({ secret: SECRET, resave: false, saveUninitialized: false }),
          passport.session(),
        );
      }
      await nest.register(fastifyCookie);
      await nest.register(fastifySession, { secret: SECRET, cookie: { secure: false } });
    },
  });

  it.each([
    ['username=ann&password=right', 200],
    ['username=bob&password=right', 403],
    ['username=ann&password=wrong', 302],
  ])('answers a page after %s with %i', async (form, status) => {
    const cookie = (await app.send('/login', { form })).headers['set-cookie']?.[0]?.split(';')[0] ?? '';
    expect((await app.send('/orders/10', { headers: { cookie, accept: 'text/html' } })).status).toBe(status);
  });
});
