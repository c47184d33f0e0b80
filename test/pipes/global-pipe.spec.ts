import { Body, Controller, Logger, Post, UnprocessableEntityException, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { Transform } from 'class-transformer';
import { IsInt, IsOptional, Min } from 'class-validator';
import { BindDictionary, FormFile, FromBody, FromForm, Int, MvcValidationPipe } from 'nestjs-mvc-kit';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { type AppSetup, multipart, type Platform, PLATFORMS, startApp } from '../support/app.js';

class Payment {
  @IsOptional() @Transform(({ value }) => value * 1000) @IsInt() amount?: number;
  @Min(1) @IsInt() parts!: number;
}

@Controller()
class NestController {
  @Post('nest') pay(@Body() payment: Payment) {
    return { ...payment };
  }
}

@Controller()
class BoundController {
  @Post('bound') pay(@FromBody() payment: Payment) {
    return { ...payment };
  }
  @Post('parts') parts(
    @BindDictionary('qty', { value: Int }) quantities: Map<string, number>,
    @FromForm('file') file: FormFile,
  ) {
    return [[...quantities], file.buffer.toString()];
  }
}

async function start(platform: Platform, pipe: object, setup: AppSetup = {}) {
  const main = (nest: any) => nest.useGlobalPipes(pipe);
  const app = await startApp(platform, { controllers: [NestController, BoundController], main, ...setup });
  onTestFinished(app.close);
  return app;
}

afterEach(() => vi.restoreAllMocks());

describe.each(PLATFORMS)('a global MvcValidationPipe on %s', (platform) => {
  it('works without MvcModule, and as a class', async () => {
    const providers = [{ provide: APP_PIPE, useClass: MvcValidationPipe }];
    const app = await startApp(platform, { controllers: [NestController], providers, mvc: false });
    onTestFinished(app.close);
    expect((await app.send('/nest', { json: { parts: 1 } })).body).toEqual({ parts: 1 });
    expect((await app.send('/nest', { json: { parts: 0 } })).body.message).toEqual([
      'parts must not be less than 1',
    ]);
  });

  it('never works over our own arguments again', async () => {
    const app = await start(
      platform,
      new MvcValidationPipe({ transform: true, whitelist: true, validateCustomDecorators: true }),
    );
    expect((await app.send('/bound', { json: { amount: 2, parts: 1 } })).body).toEqual({
      amount: 2000,
      parts: 1,
    });
    const form = multipart(['qty_tea', '3'], ['file', new Blob(['leaves'])]);
    expect((await app.send('/parts', { multipart: form })).body).toEqual([[['tea', 3]], 'leaves']);
  });

  const listing = (errors: any[]) => new UnprocessableEntityException(errors.map(({ property }) => property));

  it.each([
    [{ errorHttpStatusCode: 422 }, { parts: 0 }],
    [{ exceptionFactory: listing }, { parts: 0 }],
    [{ exceptionFactory: async (errors: any[]) => listing(errors) }, { parts: 0 }],
    [{ disableErrorMessages: true }, { parts: 0 }],
    [{ stopAtFirstError: true }, {}],
    [{ groups: ['other'] }, { parts: 0 }],
    [{ transform: true, transformOptions: { enableImplicitConversion: true } }, { parts: '2' }],
    [
      { whitelist: true, forbidNonWhitelisted: true },
      { parts: 1, isPaid: true },
    ],
    [{ forbidNonWhitelisted: true }, { parts: 1, isPaid: true }],
  ])("gives our arguments the answers of Nest's under %o", async (options, json) => {
    const app = await start(platform, new MvcValidationPipe(options as object));
    const answerOf = (path: string) =>
      app.send(path, { json }).then(({ status, body }) => [status, body.message, body.parts]);
    expect(await answerOf('/bound')).toEqual(await answerOf('/nest'));
  });
});

describe('a plain global ValidationPipe', () => {
  const warningsWith = async (options: object, setup?: AppSetup) => {
    const warn = vi.spyOn(Logger.prototype, 'warn').mockReturnValue();
    await start('express', new ValidationPipe(options), setup);
    return warn.mock.calls.flat();
  };

  it('gets one warning that names the options and the fix', async () => {
    const options = {
      whitelist: true,
      forbidNonWhitelisted: true,
      validateCustomDecorators: true,
      exceptionFactory: () => 1,
    };
    expect(await warningsWith(options)).toEqual([
      expect.stringMatching(
        /sets exceptionFactory, forbidNonWhitelisted, validateCustomDecorators.*MvcValidationPipe/,
      ),
    ]);
  });

  it('gets none where nothing would be missed', async () => {
    expect(await warningsWith({ transform: true, whitelist: true })).toEqual([]);
    expect(await warningsWith({ errorHttpStatusCode: 422 }, { controllers: [NestController] })).toEqual([]);
  });
});
