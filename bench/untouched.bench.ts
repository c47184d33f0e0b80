// Routes that use nothing of ours. Two processes differ by more than the target allows, so one serves both apps.
import 'reflect-metadata';
import { Controller, Get, Module, type NestInterceptor, Post, UseInterceptors } from '@nestjs/common';
import { FromBody, MvcModule } from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { compare } from './support/compare.js';
import { perCpuSecond, PLATFORMS, type Server, serversOf } from './support/http.js';

const envelope: NestInterceptor = {
  intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))),
};

/** Each app needs its own class, because MvcModule adds to a handler's metadata. */
function untouchedController() {
  @Controller()
  class UntouchedController {
    @Get('plain')
    plain() {
      return { id: 7 };
    }

    @Get('enveloped')
    @UseInterceptors(envelope)
    enveloped() {
      return { id: 7 };
    }
  }
  return UntouchedController;
}

@Controller()
class BoundController {
  @Post('bound')
  bound(@FromBody('id') _id: number) {}
}

@Module({ imports: [MvcModule.forRoot()], controllers: [untouchedController(), BoundController] })
class Ours {}

@Module({ controllers: [untouchedController()] })
class Peer {}

const serve = await serversOf(import.meta.url, { Ours, Peer });

for (const platform of PLATFORMS) {
  const [ours, peer, twin] = await serve.together(['Ours', 'Peer', 'Peer'], platform);
  const measure = (name: string, server: Server, path: string, target?: number) =>
    compare({
      name: `${name} on ${platform}`,
      peerName: 'the app without MvcModule',
      target,
      milliseconds: 1500,
      turns: 150,
      ours: perCpuSecond(server, { path }),
      peer: perCpuSecond(peer!, { path }),
    });
  await measure('Untouched /plain', ours!, '/plain', 0.97);
  await measure('Untouched /enveloped', ours!, '/enveloped', 0.9);
  // How far this is from 1 is the method's own error.
  await measure('A second copy of the peer', twin!, '/enveloped');
  ours!.process.disconnect();
}
