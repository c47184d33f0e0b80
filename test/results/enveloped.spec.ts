import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, Get, Module, RequestTimeoutException, Scope, UseInterceptors } from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import { content, json, redirect } from 'nestjs-mvc-kit';
import { map, of, retry, throwError, timeout } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';

const after = (operator: any) => UseInterceptors({ intercept: (_, next) => next.handle().pipe(operator) });

function envelopedController(scope: Scope) {
  @Controller({ path: Scope[scope].toLowerCase(), scope })
  @after(map((data) => ({ data })))
  class EnvelopedController {
    private attempts = 0;

    @Get('plain') plain() {
      return 1;
    }
    @Get('json') json() {
      return json(2, { status: 202 });
    }
    @Get('promised') async promised() {
      return content('three');
    }
    @Get('observed') observed() {
      return of(4, content('four'));
    }
    @Get('retried') @after(retry(1)) retried() {
      if (this.attempts++ % 2 === 0) throw new Error('Not yet');
      return content('five');
    }
    @Get('late')
    @after(timeout({ each: 10, with: () => throwError(() => new RequestTimeoutException()) }))
    async late() {
      await sleep(60);
      return redirect('/elsewhere');
    }
  }
  return EnvelopedController;
}

describe('results under an envelope', () => {
  describe.each(PLATFORMS)('on %s', (platform) => {
    const controllers = [Scope.DEFAULT, Scope.REQUEST].map(envelopedController);
    @Module({ controllers })
    class AgainModule {}
    const imports = [AgainModule, RouterModule.register([{ path: 'again', module: AgainModule }])];
    const app = useApp(platform, { controllers, imports });

    it.each([
      ['plain', 200, { data: 1 }],
      ['json', 202, { data: 2 }],
      ['promised', 200, 'three'],
      ['observed', 200, 'four'],
      ['retried', 200, 'five'],
    ])('answers %s', async (path, status, body) => {
      for (const scope of ['default', 'request', 'again/default', 'again/request'])
        expect(await app.send(`/${scope}/${path}`)).toMatchObject({ status, body });
    });

    it('drops a result that comes after a timeout', async () => {
      expect((await app.send('/default/late')).status).toBe(408);
      await sleep(80);
      expect((await app.send('/default/plain')).body).toEqual({ data: 1 });
    });
  });
});
