import { Controller, ForbiddenException, Get, type NestInterceptor, UseInterceptors } from '@nestjs/common';
import { OutputCache } from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

const counting: NestInterceptor = {
  intercept: (context, next) =>
    next.handle().pipe(
      map((data) => {
        if (context.switchToHttp().getRequest().headers['x-refuse']) throw new ForbiddenException();
        return { count: data.items.length, data };
      }),
    ),
};

function controllerWith(place: string) {
  const at = (wanted: string) => UseInterceptors(...(place === wanted ? [counting] : []));

  @Controller()
  @at('class')
  class ItemsController {
    @Get('items')
    @OutputCache()
    @at('method')
    items() {
      return { items: [1, 2] };
    }

    @Get('broken')
    @OutputCache()
    @at('method')
    broken() {
      return {};
    }
  }
  return ItemsController;
}

describe.each(PLATFORMS)('an interceptor that reads the value, on %s', (platform) => {
  describe.each(['app', 'class', 'method'])('set on the %s', (place) => {
    const app = useApp(platform, {
      controllers: [controllerWith(place)],
      main: (nest) => place === 'app' && nest.useGlobalInterceptors(counting),
    });

    it('does not break a hit, and can still refuse one', async () => {
      const [miss, hit] = [await app.send('/items'), await app.send('/items')];
      expect([hit.status, hit.headers['x-cache'], hit.text]).toEqual([200, 'HIT', miss.text]);
      expect(hit.body.count).toBe(2);
      expect((await app.send('/items', { headers: { 'x-refuse': '1' } })).status).toBe(403);
    });

    it('still fails a miss', async () => {
      expect((await app.send('/broken')).status).toBe(500);
    });
  });
});
