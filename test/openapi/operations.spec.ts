import {
  All,
  Body,
  Controller,
  Get,
  HttpCode,
  Module,
  Post,
  Query,
  Version,
  VersioningType,
} from '@nestjs/common';
import { RouterModule } from '@nestjs/core';
import * as api from '@nestjs/swagger';
import { IsInt, IsOptional, IsString } from 'class-validator';
import * as mvc from 'nestjs-mvc-kit';
import { json, JsonResult, redirect } from 'nestjs-mvc-kit';
import { withMvcDocumentation } from 'nestjs-mvc-kit/swagger';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { PLATFORMS } from '../support/app.js';
import { bodyOf, type DocumentedSetup, parametersOf, startDocumented, useDocumented } from './support.js';

const { FromBody, FromForm, FromQuery, Authorize, BindProperty, Int } = mvc;

/** The names of the query parameters of every operation. */
async function queriesOf(setup: DocumentedSetup): Promise<Record<string, string>> {
  const app = await startDocumented(setup);
  onTestFinished(() => app.close());
  return Object.fromEntries(
    Object.entries<any>(app.document.paths).flatMap(([path, item]) =>
      Object.entries<any>(item).map(([method, { parameters }]) => [
        `${method} ${path}`,
        parameters.flatMap((one: any) => (one.in === 'query' ? one.name : [])).join(),
      ]),
    ),
  );
}

describe('finding operations', () => {
  class Base {
    @Get() list(@FromQuery('page') _page: number) {}
  }
  @Controller('cats')
  class Cats extends Base {
    @Version(['1', '2']) @Get(['a', 'b/:id']) aliased(@FromQuery('alias') _alias: string) {}
    @api.ApiOperation({ operationId: 'mine' }) @Get('files/*') files(@FromQuery('file') _file: string) {}
    @api.ApiExcludeEndpoint() @Get('hidden') hidden(@FromQuery('hidden') _hidden: string) {}
  }
  @Controller('dogs')
  class Dogs extends Base {}
  @Module({ controllers: [Dogs] })
  class Kennel {}

  it.each([
    ['express', false],
    ['fastify', true],
  ] as const)('follows prefixes, versions and aliases on %s', async (platform, ignoreGlobalPrefix) => {
    let count = 0;
    const prefix = ignoreGlobalPrefix ? '' : '/api';
    const queries = await queriesOf({
      platform,
      controllers: [Cats],
      imports: [Kennel, RouterModule.register([{ path: 'kennel', module: Kennel }])],
      swagger: { ignoreGlobalPrefix, operationIdFactory: () => `op${count++}` },
      main: (app) => app.setGlobalPrefix('api').enableVersioning({ type: VersioningType.URI }),
    });
    expect(queries).toEqual({
      [`get ${prefix}/cats`]: 'page',
      [`get ${prefix}/kennel/dogs`]: 'page',
      [`get ${prefix}/v1/cats/a`]: 'alias',
      [`get ${prefix}/v2/cats/a`]: 'alias',
      [`get ${prefix}/v1/cats/b/{id}`]: 'alias',
      [`get ${prefix}/v2/cats/b/{id}`]: 'alias',
      [`get ${prefix}/cats/files/{path}`]: 'file',
    });
  });

  it('places a value for each method of @All', async () => {
    @Controller()
    class Root {
      @All() any(@mvc.FromRequest('q') _q: string) {}
    }
    expect(await queriesOf({ controllers: [Root] })).toMatchObject({
      'get /': 'q',
      'delete /': 'q',
      'post /': '',
    });
  });

  it('describes the one version that the document shows', async () => {
    @Controller('v')
    class Versions {
      @Version('1') @Get() one(@FromQuery('one') _one: string) {}
      @Version('2') @Get() two(@FromQuery('two') _two: string) {}
      @Version('3') @api.ApiExcludeEndpoint() @Get() three(@FromQuery('three') _three: string) {}
    }
    const main = (app: any) => app.enableVersioning({ type: VersioningType.HEADER, header: 'v' });
    expect(await queriesOf({ controllers: [Versions], main })).toEqual({ 'get /v': 'two' });
  });
});

class Note {
  @api.ApiProperty() @mvc.BindNever() @IsOptional() @IsInt() id?: number;
  @api.ApiProperty({ description: 'What it says', example: 'Hi' }) @IsString() text!: string;
  @api.ApiHideProperty() @IsOptional() @IsString() internal?: string;
}

class NoteLoader {
  load = () => ({});
}

const planType = vi.fn(() => Int);
const FIELDS = { id: Int, 'owner.name': String };
const ROWS = [{ id: 1, owner: { name: 'Ann' } }];

@Controller()
class NotesController {
  @Get('plain') plain(@Query('q') _q: string) {}
  @Post('native') native(@Body() _note: Note) {}
  @Post('notes') create(@FromBody() _note: Note) {}

  @api.ApiQuery({ name: 'page', type: String, description: 'Mine' })
  @api.ApiQuery({ name: 'size', description: 'Untyped', required: false })
  @api.ApiBody({ schema: { type: 'string' } })
  @api.ApiResponse({ status: 400, description: 'My own' })
  @Post('written')
  written(@FromQuery('page') _page: number, @FromQuery('size') _size: number, @FromBody() _note: Note) {}

  @api.ApiConsumes('application/xml') @Post('consumes') consumes(@FromBody() _note: Note) {}

  @Authorize() @Get('signed-in') signedIn() {}
  @Authorize({ roles: 'admin' }) @Get('admin') admin(@FromQuery('n', { type: () => planType() }) n: number) {
    return n;
  }
  @Authorize({ roles: 'admin', denyAs: 404 }) @Get('hidden') hidden() {}
  @mvc.RequireSignature() @Get('signed') signed() {}
  @Get('loaded/:id') loaded(@mvc.BindResource(NoteLoader) _note: object) {}
  @Post('decides') decides(@FromBody() _note: Note, @mvc.BindModelState() _state: mvc.ModelState) {}

  @Post('choice') @mvc.WhenField('action', 'save') save(@FromBody() _note: Note) {}
  @Post('choice')
  @mvc.WhenHeader('X-Mode')
  @Authorize()
  drop(@FromBody('id') _id: number, @FromQuery('why', { required: true }) _why: string) {}

  @Get('grid/mvc') grid(@mvc.BindDataSourceRequest({ fields: FIELDS }) request: mvc.DataSourceRequest) {
    return mvc.toDataSourceResult(ROWS, request);
  }
  @Get('grid/mvc-camel') camel(
    @mvc.BindDataSourceRequest({ format: 'mvc-camel' }) request: mvc.DataSourceRequest,
  ) {
    return mvc.toDataSourceResult(ROWS, request);
  }
  @Get('grid/core') core(@mvc.BindDataSourceRequest({ format: 'core' }) request: mvc.DataSourceRequest) {
    return mvc.toDataSourceResult(ROWS, request);
  }
  @Post('grid/save') gridSave(
    @mvc.BindDataSourceRequest({ prefix: 'g-' }) _request: object,
    @FromBody() _note: Note,
  ) {}
}

describe.each(PLATFORMS)('documenting operations on %s', (platform) => {
  const app = useDocumented({
    platform,
    controllers: [NotesController],
    providers: [NoteLoader],
    mvc: { signatures: { findConsumer: () => undefined } },
    main: () => planType.mockClear(),
  });
  const operation = (path: string): any => Object.values(app.document.paths[path])[0];
  const resolve = (schema: any) => app.document.components.schemas[schema.$ref.split('/').at(-1)];

  it('leaves alone the operations and schemas that are not ours', () => {
    for (const path of ['/plain', '/native']) expect(app.document.paths[path]).toEqual(app.plain.paths[path]);
    expect(app.document.components.schemas.Note).toEqual(app.plain.components.schemas.Note);
  });

  it('keeps what the user wrote, and fills in a type that is missing', () => {
    const { requestBody, responses } = operation('/written');
    expect(operation('/written').parameters).toHaveLength(2);
    expect(parametersOf(operation('/written'))).toMatchObject({
      'query:page': { description: 'Mine', schema: { type: 'string' } },
      'query:size': { description: 'Untyped', schema: { type: 'number' } },
    });
    expect(requestBody).toEqual(app.plain.paths['/written'].post.requestBody);
    expect(responses[400]).toEqual({ description: 'My own' });
    expect(Object.keys(operation('/consumes').requestBody.content)).toEqual(['application/xml']);
    expect(bodyOf(app, '/notes').properties).toEqual({
      text: { type: 'string', description: 'What it says', example: 'Hi' },
    });
  });

  it.each([
    ['/notes', '201,400'],
    ['/decides', '201,400'],
    ['/signed-in', '200,401'],
    ['/admin', '200,400,401,403'],
    ['/hidden', '200,401,404'],
    ['/signed', '200,401'],
    ['/loaded/{id}', '200,400,404'],
  ])('lists the refusals of %s', (path, statuses) => {
    expect(Object.keys(operation(path).responses).join()).toBe(statuses);
  });

  it('describes the body of a real 400', async () => {
    const { properties } = resolve(operation('/notes').responses[400].content['application/json'].schema);
    const { body } = await app.send('/notes', { json: {} });
    expect(Object.keys(properties).sort()).toEqual(Object.keys(body).sort());
  });

  it('unites the handlers that selectors choose among', () => {
    expect(bodyOf(app, '/choice').anyOf).toMatchObject([
      { required: ['text', 'action'], properties: { action: { enum: ['save'] } } },
      { properties: { id: { type: 'number' } } },
    ]);
    expect(parametersOf(operation('/choice'))).toMatchObject({
      'query:why': { required: false },
      'header:X-Mode': { required: false },
    });
    expect(operation('/choice').responses).toHaveProperty('401');
  });

  it("lists a grid's parameters, in the query or beside a posted row", () => {
    const parameters = parametersOf(operation('/grid/mvc'));
    expect(parameters['query:page'].schema).toEqual({ type: 'integer', minimum: 1 });
    expect(parameters['query:sort'].description).toContain('`id`, `owner.name`');
    expect(Object.keys(bodyOf(app, '/grid/save').properties)).toEqual(
      expect.arrayContaining(['g-page', 'text']),
    );
    expect(operation('/grid/save').requestBody.content['application/xml']).toBeUndefined();
  });

  it.each(['mvc', 'mvc-camel', 'core'])('describes the %s envelope as it is sent', async (format) => {
    const { schema } = operation(`/grid/${format}`).responses[200].content['application/json'];
    const { body } = await app.send(`/grid/${format}?group=id-asc&aggregate=id-sum`);
    expect(schema.required).toEqual(Object.keys(body));
    const [data] = schema.required;
    const group = resolve(schema.properties[data].items.anyOf[1]);
    expect(group.required.toSorted()).toEqual(Object.keys(body[data][0]).sort());
  });

  it('gives the same after start-up, or on its own output, and plans nothing twice', async () => {
    expect(JSON.parse(JSON.stringify(withMvcDocumentation(app.nest, app.plain)))).toEqual(app.document);
    expect(withMvcDocumentation(app.nest, app.document)).toEqual(app.document);
    expect(planType).toHaveBeenCalledTimes(1);
    expect((await app.send('/admin')).status).toBe(401);
  });
});

class Payment {
  @BindProperty({ type: mvc.Decimal }) amount: string;
  @BindProperty({ type: mvc.DateOnly }) day: string;
  @BindProperty({ type: mvc.TimeOnly }) time: string;
  @BindProperty({ type: Buffer }) receipt: Buffer;
  @BindProperty({ type: String }) tags: string[];
}

@Controller()
class PaymentsController {
  @Post('inferred') inferred(@FromForm() payment: Payment) {
    return json(payment.amount);
  }
  @Post('promised') async promised() {
    return json(1);
  }
  @Post('declared') declared(): JsonResult {
    return this.inferred(new Payment());
  }
  @Post('redirecting') redirecting() {
    return redirect('/');
  }
  @Post('plain') plain() {
    return { json: JSON.stringify(1) };
  }
  @Post('chosen') @HttpCode(201) chosen() {
    return json(1);
  }
  @Post('given') given() {
    return json(1, { status: 201 });
  }
}

describe('results and exact types in OpenAPI', () => {
  const app = useDocumented({ controllers: [PaymentsController] });

  it.each(['inferred', 'promised', 'declared', 'redirecting', 'plain', 'chosen', 'given'])(
    'shows the status that %s answers',
    async (name) => {
      const { status } = await app.send(`/${name}`, { form: '' });
      const shown = Object.keys(app.document.paths[`/${name}`].post.responses).filter((one) => one !== '400');
      expect(shown).toEqual([status >= 300 ? '3XX' : String(status)]);
    },
  );

  it('shows money, days, times and bytes as text, and repeats the key of a list', () => {
    expect(bodyOf(app, '/inferred', 'multipart/form-data').properties).toMatchObject({
      amount: { type: 'string', format: 'decimal' },
      day: { type: 'string', format: 'date' },
      time: { type: 'string', example: '14:30:00' },
      receipt: { type: 'string', format: 'byte' },
    });
    const encodings = Object.values<any>(app.document.paths['/inferred'].post.requestBody.content).map(
      ({ encoding }) => encoding,
    );
    expect(encodings).toEqual(Array(2).fill({ tags: { style: 'form', explode: true } }));
  });
});
