import {
  All,
  Body,
  Controller,
  Get,
  Header,
  Param,
  Post,
  Res,
  UploadedFile,
  UseGuards,
  UseInterceptors,
  UsePipes,
} from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import {
  createActionSelector,
  FormFile,
  FromBody,
  FromForm,
  Int,
  WhenAjax,
  WhenField,
  WhenHeader,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { varyOf, XHR } from '../results/engines.js';
import { type Call, multipart, PLATFORMS, startApp, useApp } from '../support/app.js';

const ran: string[] = [];

const traced = (name: string): MethodDecorator[] => [
  UseGuards({ canActivate: () => ran.push(`guard ${name}`) > 0 }),
  UsePipes({ transform: (value: unknown) => (ran.push(`pipe ${name}`), value) }),
  UseInterceptors({ intercept: (_context, next) => (ran.push(`interceptor ${name}`), next.handle()) }),
];
const Traced =
  (name: string): MethodDecorator =>
  (...args) =>
    traced(name).forEach((decorator) => decorator(...args));

const WhenMobile = createActionSelector((request) => /Mobile/.test(request.headers['user-agent'] ?? ''));
const WhenBeta = createActionSelector(async (request) => request.query.beta === 'yes', { vary: ['X-Group'] });
const WhenFaulty = createActionSelector(() => Promise.reject(new Error('down')));

@Controller()
class WizardController {
  @Post('book') @Traced('start') start(@Body() _body: unknown) {
    return 'start';
  }
  @Post('book') @WhenField('stepId') anyStep() {
    return 'any step';
  }
  @Post('book') @WhenField('stepId', '2') @Traced('two') two(@Body() body: any) {
    return `two ${body?.name}`;
  }
  @Post('book') @WhenField('stepId', 3) three(@FromBody('seats', { type: Int }) seats: number) {
    return `three ${seats}`;
  }
  @Post('book') @WhenField('stepId', '2') @WhenAjax() twoByAjax() {
    return 'two by ajax';
  }
  @Post('book') @WhenField('stepId', 'file') file(@FromForm('photo') photo: FormFile) {
    return `file ${photo.size}`;
  }

  @Post('edit') @WhenField('save') save() {
    return 'save';
  }
  @Post('edit') @WhenField('order.remove') remove() {
    return 'remove';
  }

  @Get('list') @WhenHeader('X-Layout', 'wide') @Header('Vary', 'Origin') wide() {
    return 'wide';
  }
  @Get('list') list(@Res({ passthrough: true }) response: any) {
    response.header('Vary', 'Accept-Language');
    return 'list';
  }
  @Get('list') @WhenHeader('x-layout') laidOut() {
    return 'laid out';
  }
  @Get('list') @WhenAjax() rows() {
    return 'rows';
  }

  @Get('home') home() {
    return 'home';
  }
  @Get('home') @WhenMobile() mobile() {
    return 'mobile';
  }
  @Get('home') @WhenBeta beta() {
    return 'beta';
  }
  @Get('faulty') @WhenFaulty() faulty() {}

  @Get('items/:id') item(@Param() params: object) {
    return { ...params };
  }
  @Get('items/:key') @WhenAjax() itemData(@Param() params: object) {
    return { ...params };
  }

  @All('any') anything() {
    return 'anything';
  }
  @Get('any') @WhenField('q') search() {
    return 'search';
  }
}

@Controller('home')
@WhenHeader('X-Admin')
class AdminController {
  @Get() home() {
    return 'admin home';
  }
}

describe.each(PLATFORMS)('selectors on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [WizardController, AdminController],
    mvc: { limits: { values: 20 } },
  });
  const textOf = async (path: string, call?: Call) => (await app.send(path, call)).text;

  it.each<[string, string, Call, string]>([
    ['a form', '', { form: 'stepId=2&name=Ann' }, 'two Ann'],
    ['multipart', '', { multipart: multipart(['stepId', '2'], ['name', 'Ann']) }, 'two Ann'],
    ['JSON text', '', { json: { stepId: '2', name: 'Ann' } }, 'two Ann'],
    ['a JSON number', '', { json: { stepId: 2, name: 'Ann' } }, 'two Ann'],
    ['the query', '?stepId=2', { form: 'name=Ann' }, 'two Ann'],
    ['the query, with no body', '?stepId=2', { method: 'POST' }, 'two undefined'],
    ['the body before the query', '?stepId=2', { form: 'stepId=3&seats=4' }, 'three 4'],
    [
      'the query, leaving XML to the binder',
      '?stepId=3',
      { type: 'text/xml', body: '<a><seats>4</seats></a>' },
      'three 4',
    ],
    ['a name in any case', '', { form: 'STEPID=3&seats=4' }, 'three 4'],
    ['the first of repeated values', '', { form: 'stepId=3&stepId=2&seats=4' }, 'three 4'],
    ['an upload', '', { multipart: multipart(['photo', new Blob(['abc'])], ['stepId', 'file']) }, 'file 3'],
    ['presence, when no value fits', '', { form: 'stepId=22' }, 'any step'],
    ['the most selectors', '', { form: 'stepId=2', headers: XHR }, 'two by ajax'],
    ['the fallback', '', { form: 'other=2' }, 'start'],
    ['the fallback for a JSON list', '', { json: [2] }, 'start'],
  ])('chooses by %s', async (_name, query, call, expected) => {
    expect(await textOf(`/book${query}`, call)).toBe(expected);
  });

  it("runs only the chosen handler's guards, interceptors and pipes", async () => {
    ran.length = 0;
    await app.send('/book', { form: 'stepId=2' });
    expect(ran).toEqual(['guard two', 'interceptor two', 'pipe two']);
  });

  it.each([
    ['save=', 'save'],
    ['save.x=3&save.y=4', 'save'],
    ['order[remove]=1', 'remove'],
    ['order.remove=1&save=1', 'save'],
  ])('finds the button in %s', async (form, expected) => {
    expect(await textOf('/edit', { form })).toBe(expected);
  });

  it('answers 404 when nothing matches', async () => {
    expect(await app.send('/edit', { form: 'saved=1' })).toMatchObject({
      status: 404,
      body: { statusCode: 404, message: 'Cannot POST /edit' },
    });
  });

  it('refuses a body that it cannot read, instead of falling back', async () => {
    const broken = await app.send('/book', { type: 'multipart/form-data; boundary=x', body: 'stepId=2' });
    const tooMany = await app.send('/book', { form: 'a=1&'.repeat(30) });
    expect([broken.status, tooMany.status]).toEqual([400, 400]);
  });

  it.each([
    [{}, 'list', ['accept-language']],
    [{ 'x-layout': 'wide' }, 'wide', ['origin']],
    [{ 'x-layout': 'Wide' }, 'laid out', []],
    [XHR, 'rows', []],
    [{ accept: 'application/json' }, 'rows', []],
  ])("chooses by the headers %j, and keeps Vary beside the handler's own", async (headers, text, own) => {
    const reply = await app.send('/list', { headers });
    expect(reply.text).toBe(text);
    expect(varyOf(reply).sort()).toEqual(['accept', 'x-layout', 'x-requested-with', ...own].sort());
  });

  it('selects for HEAD as for GET', async () => {
    const { headers } = await app.send('/list', { method: 'HEAD', headers: { 'x-layout': 'x' } });
    expect(headers['content-length']).toBe(String('laid out'.length));
  });

  it('takes custom selectors, and those of a class in another controller', async () => {
    expect(await textOf('/home', { headers: { 'user-agent': 'A Mobile' } })).toBe('mobile');
    expect(await textOf('/home?beta=yes')).toBe('beta');
    expect(await textOf('/home', { headers: { 'x-admin': '' } })).toBe('admin home');
    const fallback = await app.send('/home');
    expect([fallback.text, varyOf(fallback).sort()]).toEqual(['home', ['user-agent', 'x-admin', 'x-group']]);
  });

  it('answers 500 when a selector fails', async () => {
    expect((await app.send('/faulty')).status).toBe(500);
  });

  it('gives each handler its own names for route parameters', async () => {
    expect((await app.send('/items/7')).body).toEqual({ id: '7' });
    expect((await app.send('/items/7', { headers: XHR })).body).toEqual({ key: '7' });
  });

  it('lets @All be the fallback', async () => {
    expect(await textOf('/any?q=1')).toBe('search');
    expect(await textOf('/any')).toBe('anything');
    expect(await textOf('/any?q=1', { method: 'PUT' })).toBe('anything');
  });

  it('follows views.isAjax', async () => {
    const own = await startApp(platform, {
      controllers: [WizardController],
      mvc: { views: { isAjax: (request) => request.headers['x-spa'] === '1' } },
    });
    const replies = [
      await own.send('/items/7', { headers: XHR }),
      await own.send('/items/7', { headers: { 'x-spa': '1' } }),
    ];
    await own.close();
    expect(replies.map((reply) => [reply.body, varyOf(reply)])).toEqual([
      [{ id: '7' }, ['x-spa']],
      [{ key: '7' }, ['x-spa']],
    ]);
  });
});

describe('selectors beside Multer', () => {
  @Controller()
  class UploadController {
    @Post()
    @WhenField('kind', 'photo')
    @UseInterceptors(FileInterceptor('file'))
    photo(@UploadedFile() file: any, @Body() body: any) {
      return `${body.kind} ${file.buffer}`;
    }
    @Post()
    @UseInterceptors(FileInterceptor('file', { limits: { fileSize: 5 } }))
    other(@UploadedFile() file: any) {
      return `other ${file.buffer}`;
    }
  }
  const app = useApp('express', { controllers: [UploadController] });
  const upload = (kind: string, text: string) =>
    app.send('/', { multipart: multipart(['file', new Blob([text])], ['kind', kind]) });

  it('hands the body on to the interceptor, whose limits hold', async () => {
    expect((await upload('photo', 'abc')).text).toBe('photo abc');
    expect((await upload('text', 'abc')).text).toBe('other abc');
    expect((await upload('text', 'too long')).status).toBe(413);
  });

  it('stops start-up on Fastify, where it cannot', async () => {
    await expect(startApp('fastify', { controllers: [UploadController] })).rejects.toThrow(
      /UploadController.photo: on Fastify, a file interceptor/,
    );
  });
});
