import {
  type CallHandler,
  ClassSerializerInterceptor,
  Controller,
  type ExecutionContext,
  Get,
  Inject,
  Injectable,
  Optional,
  Res,
  Scope,
  UseInterceptors,
} from '@nestjs/common';
import { APP_GUARD, APP_INTERCEPTOR, REQUEST } from '@nestjs/core';
import {
  AcceptAjax,
  actionResultOf,
  applyWhen,
  ArgumentBinder,
  FromQuery,
  Int,
  isActionResult,
  redirect,
  view,
  ViewResult,
} from 'nestjs-mvc-kit';
import { concatMap, map, of, tap } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { oneLine, withEngine, XHR } from './engines.js';

const audited: unknown[] = [];

@Injectable()
class Audit {
  constructor(private readonly binder: ArgumentBinder) {}
  intercept(context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(
      concatMap(async (value) => {
        const result = actionResultOf(context);
        audited.push([
          (await this.binder.bind(context)).get('id'),
          result instanceof ViewResult && result.model,
        ]);
        return value;
      }),
    );
  }
}

const after = (operator: any) => UseInterceptors({ intercept: (_, next) => next.handle().pipe(operator) });

@Controller()
class OrdersController {
  @Get('audited')
  @AcceptAjax()
  @UseInterceptors(Audit, ClassSerializerInterceptor)
  audited(@FromQuery('id', { type: Int }) id: number) {
    return view('page', { title: `Order ${id}` });
  }
  @Get('edited') @after(tap((result: ViewResult<any>) => (result.model.title += '!'))) edited() {
    return view('page', { title: 'Hi' });
  }
  @Get('replaced') @after(map((result) => isActionResult(result) && redirect('/other'))) replaced() {
    return view('page');
  }
  @Get('answered') @UseInterceptors({ intercept: () => of(redirect('/other')) }) answered() {}
  @Get('owned') @AcceptAjax() owned(@Res() _response: unknown) {
    return view('page', { title: 'Owned' });
  }
}

describe.each(PLATFORMS)("the app's interceptors on %s", (platform) => {
  const app = useApp(platform, { controllers: [OrdersController], main: withEngine('ejs') });

  it("read the arguments and the result's model, even past a serializer and a swap", async () => {
    audited.length = 0;
    await app.send('/audited?id=1');
    await app.send('/audited?id=2', { headers: XHR });
    expect(audited).toEqual([
      [1, { title: 'Order 1' }],
      [2, { title: 'Order 2' }],
    ]);
  });

  it('can change the model, replace the result or answer with their own', async () => {
    expect(oneLine(await app.send('/edited'))).toBe('<h1>Hi!</h1>');
    expect((await app.send('/replaced')).headers.location).toBe('/other');
    expect((await app.send('/answered')).headers.location).toBe('/other');
  });

  it('sends the result of a handler that holds the response', async () => {
    expect(oneLine(await app.send('/owned'))).toBe('<h1>Owned</h1>');
  });
});

@Controller()
class AreasController {
  @Get(':area') area() {
    return 'open';
  }
}

const inArea = (area: string) => (context: ExecutionContext) =>
  context.switchToHttp().getRequest().params.area === area;

@Injectable({ scope: Scope.REQUEST })
class KeyGuard {
  constructor(
    @Inject(REQUEST) private readonly request: any,
    @Optional() @Inject('absent') private readonly key = 'k',
  ) {}
  canActivate = () => this.request.headers['x-key'] === this.key;
}

@Injectable()
class Shout {
  constructor(@Inject('mark') private readonly mark: string) {}
  intercept(_: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((text) => text + this.mark));
  }
}

describe.each(PLATFORMS)('applyWhen on %s', (platform) => {
  const later = (area: string) => async (context: ExecutionContext) => inArea(area)(context);
  const app = useApp(platform, {
    controllers: [AreasController],
    providers: [
      { provide: 'mark', useValue: '!' },
      { provide: APP_GUARD, useClass: applyWhen(inArea('admin'), KeyGuard), scope: Scope.REQUEST },
      { provide: APP_INTERCEPTOR, useClass: applyWhen(inArea('loud'), Shout) },
    ],
    main: (nest) =>
      nest
        .useGlobalGuards(applyWhen(later('shut'), { canActivate: () => of(false) }))
        .useGlobalInterceptors(applyWhen(later('unsure'), new Shout('?'))),
  });

  it.each([
    ['/public', {}, 'open'],
    ['/admin', {}, 403],
    ['/admin', { 'x-key': 'k' }, 'open'],
    ['/shut', {}, 403],
    ['/loud', {}, 'open!'],
    ['/unsure', {}, 'open?'],
  ])('answers %s with %j as %s', async (path, headers, expected) => {
    const { status, text } = await app.send(path, { headers });
    expect(status === 200 ? text : status).toBe(expected);
  });
});

it('applyWhen refuses what is neither a guard nor an interceptor', () => {
  expect(() => applyWhen(() => true, undefined as never)).toThrow(/circular import/);
  expect(() => applyWhen(new Shout('') as never, Shout)).toThrow(/a function of the ExecutionContext/);
});
