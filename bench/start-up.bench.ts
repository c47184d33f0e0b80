// Start-up of 1,000 actions, each with a DTO class of its own, in a new process for every measurement.
import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Body, Controller, Module, Param, Post } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import 'class-transformer';
import { IsInt, IsOptional, IsString, MaxLength, Min } from 'class-validator';
import { compare, type Contender } from './support/compare.js';

const [CONTROLLERS, ACTIONS_EACH] = [100, 10];

async function startOnce(side: string): Promise<string> {
  const kit = side === 'nest' ? undefined : await import('nestjs-mvc-kit');
  const binds = side === 'bound' ? kit : undefined;
  const controllers = Array.from({ length: CONTROLLERS }, (_, index) => {
    class Resource {}
    for (let action = 0; action < ACTIONS_EACH; action++) {
      class Dto {
        @IsString() @MaxLength(20) name!: string;
        @IsInt() @Min(1) qty!: number;
        @IsOptional() @IsString() note?: string;
      }
      const name = `action${action}`;
      const descriptor = { value: (id: number, dto: Dto) => ({ id: Number(id), qty: dto.qty }) };
      Object.defineProperty(Resource.prototype, name, descriptor);
      Reflect.defineMetadata('design:paramtypes', [Number, Dto], Resource.prototype, name);
      (binds?.FromRoute ?? Param)('id')(Resource.prototype, name, 0);
      (binds ? binds.FromBody() : Body())(Resource.prototype, name, 1);
      Post(`${name}/:id`)(Resource.prototype, name, descriptor);
    }
    Controller(`resource${index}`)(Resource);
    return Resource;
  });

  @Module({ imports: kit ? [kit.MvcModule.forRoot()] : [], controllers })
  class AppModule {}

  const app = await NestFactory.create(AppModule, { logger: ['error'] });
  await app.listen(0, '127.0.0.1');
  const milliseconds = performance.now();
  const request = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: '{"name":"a","qty":2}',
  };
  const answer = await (await fetch(`${await app.getUrl()}/resource99/action9/7`, request)).text();
  await app.close();
  return JSON.stringify({ milliseconds, answer });
}

function starting(side: string): Contender {
  const run = () =>
    JSON.parse(String(execFileSync(process.execPath, [fileURLToPath(import.meta.url), side])));
  return { answer: () => run().answer, measure: async () => 1000 / run().milliseconds };
}

if (process.argv[2]) {
  console.log(await startOnce(process.argv[2]));
} else {
  // Growing by under 20% is keeping over 1 / 1.2 of the rate.
  const common = { peerName: 'the app without MvcModule', target: 0.834, peer: starting('nest'), turns: 6 };
  await compare({ ...common, name: 'Start-up of 1,000 bound actions', ours: starting('bound') });
  await compare({
    ...common,
    name: "Start-up of 1,000 actions with Nest's decorators",
    ours: starting('plain'),
    turns: 2,
  });
}
