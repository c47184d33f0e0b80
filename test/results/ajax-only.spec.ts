import { type ArgumentsHost, Catch, Controller, Get, UseFilters } from '@nestjs/common';
import { AjaxOnly, FromQuery, Int } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { varyOf, XHR } from './engines.js';

@Catch()
class EverythingIs500 {
  catch(_error: unknown, host: ArgumentsHost) {
    host.switchToHttp().getResponse().status(500).send('filtered');
  }
}

@Controller()
@AjaxOnly()
class RowsController {
  @Get('rows') rows(@FromQuery('page', { type: Int }) page: number) {
    return { page };
  }
  @Get('fixed') @AjaxOnly({ redirectTo: '/home' }) @UseFilters(EverythingIs500) fixed() {
    return 'rows';
  }
  @Get(':brand/rows') @AjaxOnly({ redirectTo: ({ params }) => `/shop/${params.brand}` }) branded() {}
}

describe.each(PLATFORMS)('@AjaxOnly on %s', (platform) => {
  const app = useApp(platform, { controllers: [RowsController] });

  it.each([XHR, { accept: 'application/json' }])('runs the action for %j', async (headers) => {
    const reply = await app.send('/rows?page=2', { headers });
    expect([reply.body, varyOf(reply)]).toEqual([{ page: 2 }, ['x-requested-with', 'accept']]);
  });

  it('answers others as an unknown route would, before it binds anything', async () => {
    const reply = await app.send('/rows?page=x');
    expect([reply.status, reply.body.message]).toEqual([404, 'Cannot GET /rows?page=x']);
    expect(varyOf(reply)).toEqual(['x-requested-with', 'accept']);
  });

  it("redirects, without troubling the app's filters", async () => {
    expect(await app.send('/fixed')).toMatchObject({ status: 302, headers: { location: '/home' } });
    expect((await app.send('/fixed', { headers: XHR })).text).toBe('rows');
    expect((await app.send('/a%0D%0Ab/rows')).headers.location).toBe('/shop/a%0D%0Ab');
  });
});
