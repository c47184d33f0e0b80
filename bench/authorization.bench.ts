import 'reflect-metadata';
import { type CanActivate, Controller, type ExecutionContext, Get, Injectable, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import {
  type AuthorizationContext,
  type AuthorizationPolicy,
  Authorize,
  FromRoute,
  Int,
  MvcModule,
} from 'nestjs-mvc-kit';
import { compare } from './support/compare.js';
import { overHttp, PLATFORMS, serversOf } from './support/http.js';

/** Costs next to nothing, so that the policy's share is as large as it can be. */
@Injectable()
class LoginGuard implements CanActivate {
  canActivate(context: ExecutionContext) {
    context.switchToHttp().getRequest().user = { id: 7, name: 'Ann', roles: ['clerk'] };
    return true;
  }
}

@Injectable()
class IsSelf implements AuthorizationPolicy {
  authorize({ user, args }: AuthorizationContext) {
    return args.get('id') === user.id;
  }
}

@Controller('shut')
class Shut {
  @Get(':id')
  @Authorize(IsSelf)
  show(@FromRoute('id', { type: Int }) id: number) {
    return { id };
  }
}

@Controller('open')
class Open {
  @Get(':id')
  show(@FromRoute('id', { type: Int }) id: number) {
    return { id };
  }
}

// One server for both routes, since two processes differ by more than the policy costs.
@Module({
  imports: [MvcModule.forRoot()],
  controllers: [Open, Shut],
  providers: [IsSelf, { provide: APP_GUARD, useClass: LoginGuard }],
})
class Accounts {}

const serve = await serversOf(import.meta.url, { Accounts });

for (const platform of PLATFORMS) {
  const server = await serve('Accounts', platform);
  await compare({
    name: `A policy over a bound id, on ${platform}`,
    peerName: 'the route without it',
    target: 0.9,
    ours: overHttp(server, { path: '/shut/7' }),
    peer: overHttp(server, { path: '/open/7' }),
    milliseconds: 1000,
    turns: 20,
  });
  server.process.kill();
}
