// Routes that use nothing of ours. The difference is smaller than a machine drifts between rounds, so both
// servers are loaded at once and compared by requests for each second of processor time, in several new pairs.
import 'reflect-metadata';
import { deepStrictEqual } from 'node:assert';
import { Controller, Get, Module, type NestInterceptor, Post, UseInterceptors } from '@nestjs/common';
import { FromBody, MvcModule } from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { median } from './support/compare.js';
import { cpuTimeOf, overHttp, PLATFORMS, type Server, serversOf } from './support/http.js';

const [PAIRS, WARM_UP, MILLISECONDS, TARGET] = [5, 4000, 2500, 0.97];

const envelope: NestInterceptor = {
  intercept: (_context, next) => next.handle().pipe(map((data) => ({ data }))),
};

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

@Controller()
class BoundController {
  @Post('bound')
  bound(@FromBody('id') _id: number) {}
}

@Module({ imports: [MvcModule.forRoot()], controllers: [UntouchedController, BoundController] })
class Ours {}

@Module({ controllers: [UntouchedController] })
class Peer {}

const start = await serversOf(import.meta.url, { Ours, Peer });

async function ratePerCpuSecond(server: Server, path: string): Promise<number> {
  const load = overHttp(server, { path });
  await load.measure(WARM_UP);
  const before = await cpuTimeOf(server);
  const rate = await load.measure(MILLISECONDS);
  return (rate * MILLISECONDS) / 1000 / ((await cpuTimeOf(server)) - before);
}

for (const platform of PLATFORMS) {
  for (const path of ['/plain', '/enveloped']) {
    const ratios: number[] = [];
    for (let pair = 0; pair < PAIRS; pair++) {
      const servers = await Promise.all([start('Ours', platform), start('Peer', platform)]);
      const [ourAnswer, peerAnswer] = await Promise.all(
        servers.map((one) => overHttp(one, { path }).answer()),
      );
      deepStrictEqual(ourAnswer, peerAnswer);
      const [ours, peer] = await Promise.all(servers.map((one) => ratePerCpuSecond(one, path)));
      ratios.push(ours! / peer!);
      for (const server of servers) server.process.disconnect();
    }
    const spread = `${Math.min(...ratios).toFixed(2)}-${Math.max(...ratios).toFixed(2)}`;
    const verdict = median(ratios) >= TARGET ? 'met' : 'MISSED';
    console.log(
      `Untouched ${path} on ${platform}: ${median(ratios).toFixed(2)}x the app without MvcModule (${spread}), target ${TARGET}x ${verdict}`,
    );
  }
}
