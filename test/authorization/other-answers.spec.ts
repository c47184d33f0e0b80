import {
  type ArgumentsHost,
  Catch,
  Controller,
  Get,
  HttpException,
  Redirect,
  Res,
  UseFilters,
} from '@nestjs/common';
import { Authorize, json } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

@Catch()
class Envelope {
  catch(error: HttpException, host: ArgumentsHost) {
    host.switchToHttp().getResponse().status(error.getStatus()).send({ problem: error.message });
  }
}

@Controller()
@Authorize()
class Answers {
  @Get('result') result() {
    return json({ secret: 1 });
  }
  @Get('redirect') @Redirect('/secret') redirect() {}
  @Get('own') own(@Res() response: any) {
    response.send('secret');
  }
  @Get('filtered') @UseFilters(Envelope) filtered() {}
}

describe.each(PLATFORMS)('the login redirect on %s', (platform) => {
  const app = useApp(platform, { controllers: [Answers], mvc: { authorization: { loginPath: '/login' } } });

  it.each(['result', 'redirect', 'own', 'filtered'])('replaces the answer of /%s', async (name) => {
    const { status, headers, text } = await app.send(`/${name}`, { headers: { accept: 'text/html' } });
    expect([status, headers.location]).toEqual([302, `/login?returnUrl=%2F${name}`]);
    expect(text).not.toContain('secret');
  });
});
