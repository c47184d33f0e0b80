import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { Authorize, OutputCache, RequireSignature, WhenField } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { outcomeOf, REPLAY, sendSigned, sign, signatures } from './support.js';

@Controller()
class Shared {
  @Post('steps') @HttpCode(200) open() {
    return 'open';
  }
  @Post('steps') @HttpCode(200) @WhenField('step', 'pay') @RequireSignature() pay() {
    return 'paid';
  }
  @Post('steps') @HttpCode(200) @WhenField('step', 'void') @Authorize() void() {
    return 'voided';
  }
  @Get('me') @OutputCache({ duration: 60 }) @RequireSignature() me(@Req() request: any) {
    return request.user;
  }
}

describe.each(PLATFORMS)('signatures beside other features on %s', (platform) => {
  const app = useApp(platform, { controllers: [Shared], mvc: { signatures } });

  it('protects only the handler that a selector chose', async () => {
    expect((await app.send('/steps', { form: 'step=look' })).text).toBe('open');
    expect((await app.send('/steps', { form: 'step=pay' })).status).toBe(401);
    expect((await app.send('/steps', { form: 'step=void' })).status).toBe(401);
    expect((await sendSigned(app, '/steps', { data: { step: 'pay' } }, { form: 'step=pay' })).text).toBe(
      'paid',
    );
  });

  it.each([
    ['application/json', '{"step":"pay"}'],
    [
      'multipart/form-data; boundary=b',
      '--b\r\nContent-Disposition: form-data; name="step"\r\n\r\npay\r\n--b--',
    ],
  ])('hashes the %s that a selector has read', async (type, body) => {
    expect((await sendSigned(app, '/steps', { hashed: body }, { type, body })).text).toBe('paid');
    expect((await sendSigned(app, '/steps', { hashed: `${body} ` }, { type, body })).status).toBe(401);
  });

  it('verifies before the cache, which keeps consumers apart', async () => {
    await sendSigned(app, '/me');
    const { headers } = sign(`${app.url}/me`);
    expect((await app.send('/me', { headers })).headers['x-cache']).toBe('HIT');
    expect(outcomeOf(await app.send('/me', { headers }))).toBe(REPLAY);
    expect((await app.send('/me')).status).toBe(401);
    expect((await sendSigned(app, '/me', { key: 'depot' })).body.id).toBe(7);
  });
});
