import {
  type ArgumentsHost,
  Catch,
  ConflictException,
  Controller,
  ForbiddenException,
  Get,
  GoneException,
  HttpException,
  type MiddlewareConsumer,
  Module,
  NotFoundException,
  Post,
  UseGuards,
  UseInterceptors,
} from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost } from '@nestjs/core';
import { FromQuery, Int, notFound, view } from 'nestjs-mvc-kit';
import { map } from 'rxjs';
import { beforeEach, describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { BROWSER, oneLine, varyOf, withEngine, XHR } from './engines.js';

const logged: string[] = [];
const logger = { log() {}, warn() {}, error: (error: unknown) => logged.push(String(error)) };
beforeEach(() => void (logged.length = 0));

const fail = (error: Error) => (): never => {
  throw error;
};

@Controller()
class FaultsController {
  @Get('returned') returned() {
    return notFound('No <order>');
  }
  @Get('thrown') thrown() {
    throw new NotFoundException('No <order>');
  }
  @Get('crash') crash() {
    throw new Error('password=1');
  }
  @Get('broken-view') brokenView() {
    return view('broken');
  }
  @Get('late')
  @UseInterceptors({ intercept: (_, next) => next.handle().pipe(map(fail(new NotFoundException('Late')))) })
  late() {
    return view('page');
  }
  @Get('denied') @UseGuards({ canActivate: () => false }) denied() {}
  @Get('invalid') invalid(@FromQuery('n', { type: Int }) _n: number) {}
  @Get('conflict') conflict() {
    throw new ConflictException();
  }
  @Get('gone') gone() {
    throw new GoneException();
  }
  @Get('teapot') teapot() {
    throw new HttpException('Short and stout', 418);
  }
  @Get('guarded') guarded() {}
  @Post('echo') echo() {}
}

@Module({ controllers: [FaultsController] })
class FaultsModule {
  configure(consumer: MiddlewareConsumer) {
    consumer.apply(fail(new ForbiddenException('Closed'))).forRoutes('guarded');
  }
}

@Catch(ConflictException)
class ConflictFilter {
  constructor(private readonly host: HttpAdapterHost) {}
  catch(_error: unknown, host: ArgumentsHost) {
    this.host.httpAdapter.reply(host.switchToHttp().getResponse(), { own: true }, 409);
  }
}

class CurrentUser {
  viewData = () => ({ user: 'Ann' });
}

describe.each(PLATFORMS)('status pages on %s', (platform) => {
  const app = useApp(platform, {
    imports: [FaultsModule],
    providers: [CurrentUser, { provide: APP_FILTER, useClass: ConflictFilter }],
    mvc: {
      views: {
        data: [CurrentUser],
        statusPages: { 400: 'error', 403: 'error', 404: 'error', 409: 'error', 410: 'broken', 500: 'error' },
      },
    },
    nest: { logger },
    main: withEngine('ejs'),
  });
  const visit = (path: string) => app.send(path, { headers: BROWSER });

  it.each([
    ['/returned', 404, 'Not Found', 'No &lt;order&gt;'],
    ['/thrown', 404, 'Not Found', 'No &lt;order&gt;'],
    ['/unknown', 404, 'Not Found', 'Cannot GET /unknown'],
    ['/late', 404, 'Not Found', 'Late'],
    ['/denied', 403, 'Forbidden', 'Forbidden resource'],
    ['/guarded', 403, 'Forbidden', 'Closed'],
    ['/crash', 500, 'Internal Server Error', 'Internal server error'],
    ['/broken-view', 500, 'Internal Server Error', 'Internal server error'],
  ])('shows a page for %s, and gives a script JSON', async (path, status, error, message) => {
    const page = await visit(path);
    expect([page.status, page.headers['content-type'], oneLine(page)]).toEqual([
      status,
      'text/html; charset=utf-8',
      `<h1>${status} ${error}</h1><p>${message}</p><p>${path}</p><b>Ann</b>`,
    ]);
    const data = await app.send(path, { headers: XHR });
    expect([data.status, data.body.statusCode]).toEqual([status, status]);
    for (const reply of [page, data]) expect(varyOf(reply)).toEqual(['x-requested-with', 'accept']);
  });

  it('names the field of invalid input', async () => {
    expect((await visit('/invalid?n=x')).text).toMatch(/<h1>400 Bad Request<\/h1><p>n /);
  });

  it('gives JSON to whoever prefers it, refuses HTML or posts JSON', async () => {
    const calls = [
      { headers: { accept: 'application/json' } },
      { headers: { accept: 'image/png' } },
      { json: {} },
    ];
    for (const call of calls)
      expect((await app.send('/unknown', call)).body).toMatchObject({ statusCode: 404 });
    expect((await app.send('/echo', { type: 'application/json', body: '{' })).body.statusCode).toBe(400);
  });

  it('logs an unexpected error once, and an expected one not at all', async () => {
    await visit('/crash');
    await visit('/returned');
    expect(logged).toEqual(['Error: password=1']);
  });

  it("leaves alone what the app's filter catches, and a status with no page", async () => {
    expect(await visit('/conflict')).toMatchObject({ status: 409, body: { own: true } });
    expect(await visit('/teapot')).toMatchObject({ status: 418, body: { message: 'Short and stout' } });
  });

  it('keeps the status when the page itself is broken, and logs that', async () => {
    expect(await visit('/gone')).toMatchObject({ status: 410, body: { message: 'Gone' } });
    expect(logged).toEqual([expect.stringContaining('nothing is not defined')]);
  });

  describe('with a default page and a filter from main.ts', () => {
    @Catch(NotFoundException)
    class NotFoundFilter {
      catch(_error: unknown, host: ArgumentsHost) {
        host.switchToHttp().getResponse().status(404).send('own');
      }
    }
    const other = useApp(platform, {
      imports: [FaultsModule],
      mvc: { views: { statusPages: { default: 'error' } } },
      main: withEngine('ejs', (nest) => nest.useGlobalFilters(new NotFoundFilter())),
    });

    it('covers every other status', async () => {
      expect((await other.send('/teapot')).text).toContain('<p>Short and stout</p>');
    });

    it.each(['/returned', '/thrown', '/unknown'])('lets the filter answer %s', async (path) => {
      expect((await other.send(path, { headers: BROWSER })).text).toBe('own');
    });
  });
});
