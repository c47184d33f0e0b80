import { All, Controller, Get, HttpCode, ValidationPipe } from '@nestjs/common';
import {
  BindDataSourceRequest,
  type BindDataSourceRequestOptions,
  DataSourceRequest,
  Int,
  MvcConfigurationError,
  OutputCache,
  toDataSourceResult,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { type Call, multipart, PLATFORMS, startApp, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';
import { ORDER_FIELDS } from '../support/grid-cases.js';

const zoneHeader = ({ headers }: any) => headers['x-zone'];

@Controller()
class RowsController {
  @All('rows')
  @HttpCode(200)
  read(@BindDataSourceRequest() request: DataSourceRequest) {
    return toDataSourceResult([{ id: 1, name: 'a' }], request);
  }
}

describe.each(PLATFORMS)('@BindDataSourceRequest on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [
      RowsController,
      echo(
        'typed',
        BindDataSourceRequest({ fields: { ...ORDER_FIELDS, serial: BigInt }, timeZone: zoneHeader }),
      ),
      echo('untyped', BindDataSourceRequest()),
      echo('dash', BindDataSourceRequest({ prefix: 'orders-' })),
      echo('dot/:page', BindDataSourceRequest({ prefix: 'orders.' })),
    ],
  });
  const bound = async (path: string, call?: Call) => {
    const reply = await app.send(path, call);
    expect(reply.status, reply.text).toBe(200);
    return reply.body.value;
  };
  const filterOf = async (filter: string, route = 'typed') =>
    (await bound(`/${route}?filter=${encodeURIComponent(filter)}`)).filter;
  const messagesOf = async (path: string, call?: Call) => {
    const reply = await app.send(path, call);
    expect(reply.status, reply.text).toBe(400);
    return reply.body.message.join('\n');
  };

  describe('dialects', () => {
    const aggregates = [
      { field: 'freight', aggregate: 'sum' },
      { field: 'freight', aggregate: 'max' },
    ];
    const state = {
      skip: 10,
      take: 10,
      sort: [
        { field: 'freight', dir: 'desc' },
        { field: 'employee.name', dir: 'asc' },
      ],
      group: [{ field: 'country', dir: 'asc', aggregates }],
      aggregates,
      filter: {
        logic: 'or',
        filters: [
          { field: 'customer', operator: 'contains', value: "O'B~(,)" },
          {
            logic: 'and',
            filters: [
              { field: 'orderDate', operator: 'gte', value: '2024-03-05T14:30:15.000Z' },
              { field: 'quantity', operator: 'in', value: [1, 2] },
              { field: 'shipped', operator: 'eq', value: true },
              { field: 'freight', operator: 'isnull' },
            ],
          },
        ],
      },
    };
    const mvc = {
      page: '2',
      pageSize: '10',
      sort: 'freight-desc~employee.name-asc',
      group: 'country-asc',
      aggregate: 'freight-sum-max',
      filter:
        "customer~contains~'O''B~(,)'~OR~orderDate~>=~datetime'2024-03-05T14-30-15'~and~quantity~in~1,2~and~shipped~IsEqualTo~true~and~freight~isnull~undefined",
    };
    const { aggregates: aggregate, ...rest } = state;
    const pairsOf = (value: any, key: string): string[][] =>
      typeof value === 'object'
        ? Object.entries(value).flatMap(([name, item]) => pairsOf(item, key ? `${key}[${name}]` : name))
        : [[key, String(value)]];
    const bracket = String(new URLSearchParams(pairsOf({ ...rest, aggregate }, '')));

    it.each<[string, string, Call]>([
      ['mvc in a query', String(new URLSearchParams(mvc)), {}],
      ['mvc in a form', '', { form: String(new URLSearchParams(mvc)) }],
      ['mvc in multipart', '', { multipart: multipart(...Object.entries(mvc)) }],
      ['mvc in JSON', '', { json: mvc }],
      ['brackets in a query', bracket, {}],
      ['brackets in a form', '', { form: bracket }],
      ['JSON', '', { json: { ...rest, aggregate } }],
      ["a client's own state as JSON", '', { json: state }],
    ])('reads %s into the same typed request', async (_name, query, call) => {
      const settings = {
        page: 2,
        pageSize: 10,
        groupPaging: false,
        format: 'mvc',
        timeZone: 'UTC',
        maxRows: 10_000,
      };
      expect(await bound(`/typed?${query}`, call)).toEqual({ ...state, ...settings });
    });
  });

  it.each([
    [
      'sort=&group=&filter=&aggregate=&page=&pageSize=',
      { skip: 0, page: 1, sort: [], group: [], aggregates: [] },
    ],
    ['page=3&pageSize=0', { skip: 0 }],
    ['page=2&pageSize=10&skip=15&take=4', { skip: 15, take: 4 }],
    ['page=3&take=5', { skip: 10, take: 5 }],
    [
      'sort=first-name-DESC~id',
      {
        sort: [
          { field: 'first-name', dir: 'desc' },
          { field: 'id', dir: 'asc' },
        ],
      },
    ],
    ['groupPaging=true', { groupPaging: true }],
    ["filter=a~eq~'x'&caseSensitiveFilter=true", { filter: { filters: [{ ignoreCase: false }] } }],
    [
      'filter[field]=a&filter[value]=x&filter[ignoreCase]=false',
      { filter: { filters: [{ operator: 'eq', ignoreCase: false }] } },
    ],
  ])('reads %s', async (query, expected) => {
    expect(await bound(`/untyped?${query}`)).toMatchObject(expected);
  });

  it.each([
    ['freight~lt~1e 21', 'lt', 1e21],
    ['freight~ge~1e-7', 'gte', 1e-7],
    ["freight~ne~'2.5'", 'neq', 2.5],
    ['freight~eq~null', 'eq', null],
    ['customer~eq~007', 'eq', '007'],
    ['customer~eq~true', 'eq', 'true'],
    ["customer~in~France,'a,b',null", 'in', ['France', 'a,b', null]],
    ['serial~eq~9007199254740993', 'eq', '9007199254740993'],
    ["notsubstringof(customer,'x')", 'doesnotcontain', 'x'],
    ["orderDate~isnull~''", 'isnull', undefined],
    ['(quantity~gt~1~and~)', 'gt', 1],
    ['(~or~((quantity~gt~1))~or~())~and~', 'gt', 1],
  ])('reads the filter %s', async (filter, operator, value) => {
    expect((await filterOf(filter)).filters).toEqual([{ field: expect.any(String), operator, value }]);
  });

  it('reads only the keys under its prefix, and never the route', async () => {
    expect(await bound('/dash?orders-sort=id-desc&sort=x-y&pageSize=9')).toMatchObject({
      sort: [{ field: 'id' }],
      page: 1,
    });
    expect(await bound('/dot/x?orders.take=3')).toMatchObject({ take: 3 });
    expect(await bound('/dot/x', { json: { 'orders.take': 4 } })).toMatchObject({ take: 4 });
  });

  it("reads a wall-clock time in the request's zone, and keeps an offset that was sent", async () => {
    const headers = { 'x-zone': 'Asia/Kolkata' };
    const valueOf = async (query: string) =>
      (await bound(`/typed?${query}`, { headers })).filter.filters[0].value;
    expect(await valueOf("filter=orderDate~eq~datetime'2024-03-05T20-00-15'")).toBe(
      '2024-03-05T14:30:15.000Z',
    );
    const script = encodeURIComponent('Tue Mar 05 2024 09:30:15 GMT-0500 (Eastern Standard Time)');
    expect(await valueOf(`filter[field]=orderDate&filter[value]=${script}`)).toBe('2024-03-05T14:30:15.000Z');
    expect(await messagesOf('/typed', { headers: { 'x-zone': 'Mars/Olympus' } })).toContain('"Mars/Olympus"');
  });

  it.each([
    ['filter=id~gt~1~and~nope~eq~1', 'filter at position 13 names the unknown field "nope"'],
    ['filter=id~like~1', 'filter at position 4 names the unknown operator "like"'],
    ["filter=id~eq~'x'", 'filter at position 7 for "id" must be an integer, but "x" was sent'],
    ["filter=id~contains~'1'", 'filter at position 4 cannot apply contains to "id", which is not text'],
    ["filter=customer~eq~datetime'2024-01-01T00-00-00'", 'must be text, but a date was sent'],
    ["filter=orderDate~eq~datetime'2024-02-30T00-00-00'", 'position 14 must be a date and time that exist'],
    ["filter=orderDate~eq~'0000-01-01'", 'must lie in the years 1 to 9999'],
    ["filter=customer~eq~'a%00'", 'no NUL'],
    ["filter=customer~eq~'a", 'filter at position 13 has a quote that is never closed'],
    ['filter=customer~eq~a', 'filter at position 13 needs a value such as'],
    ['filter=freight~eq~1e999', 'filter at position 12 needs a value'],
    ['filter=id~gt~', 'filter at position 7 needs a value'],
    ['filter=id', 'filter at position 3 needs "~", but ends'],
    ['filter=(id~gt~1', 'filter at position 9 needs ")"'],
    ['filter=id~gt~1)', 'filter at position 8 needs "~and~", "~or~" or its end, but has ")"'],
    ['filter=id~gt~1~xor~id~gt~2', 'filter at position 8'],
    ['filter[filters][1][field]=nope', 'filter.filters[1].field names the unknown field "nope"'],
    [
      'filter[filters][0][field]=id&filter[filters][0][operator]=like',
      'filter.filters[0].operator names the unknown operator',
    ],
    ['filter[field]=shipped&filter[value]=maybe', 'filter.value for "shipped" must be true or false'],
    ['filter[field]=id&filter[value]=1&filter[value]=2', 'only "in" takes a list'],
    ['filter[field]=id&filter[value][a]=1', 'filter.value must be text, a number or a boolean'],
    ['filter[logic]=xor&filter[filters][0][field]=id', 'filter.logic must be one of and, or'],
    ['filter[filters]=x', 'filter.filters must be an object'],
    ['sort=id-asc~__proto__-asc', 'sort at position 8 names the unknown field "__proto__"'],
    ['sort=id-up', 'must end in -asc or -desc'],
    ['sort[0][dir]=asc', 'sort[0].field is required'],
    ['aggregate=freight-median', 'must end in one of sum, count, average, min, max'],
    ['aggregate=customer-sum', 'cannot take the sum of "customer"'],
    ['page=0', 'page must be at least 1'],
    ['take=-1&skip=x', 'take must be at least 0, but "-1" was sent\nskip must be an integer'],
    ['page=9007199254740991&pageSize=10', 'page is too large'],
  ])('refuses %s', async (query, message) => {
    expect(await messagesOf(`/typed?${query}`)).toContain(message);
  });

  it('names the position too where only the rows can tell that a field is unknown', async () => {
    const { status, body } = await app.send('/rows?filter=id~gt~0~or~nope~eq~1&sort[0][field]=nor');
    expect({ status, errors: body.errors }).toEqual({
      status: 400,
      errors: {
        filter: ['filter at position 12 names the unknown field "nope"'],
        'sort[0].field': ['field names the unknown field "nor"'],
      },
    });
  });

  it('stops at each limit', async () => {
    let nested: object = { field: 'id' };
    for (let depth = 0; depth < 33; depth++) nested = { filters: [nested] };
    const form = (key: string, count: number, text: string, glue = '') => ({
      form: `${key}=${Array(count).fill(text).join(glue)}`,
    });
    expect(await messagesOf('/typed', { json: { filter: nested } })).toContain('more than 32 levels');
    expect(await messagesOf('/typed', form('filter', 100_000, '('))).toContain('more than 32 levels');
    expect(await messagesOf('/typed', form('filter', 501, 'id~eq~1', '~or~'))).toContain(
      'more than 500 conditions',
    );
    expect(await messagesOf('/typed', { form: `filter=id~in~${'1,'.repeat(10_000)}1` })).toContain(
      '10000 list values',
    );
    expect(await messagesOf('/typed', form('sort', 501, 'id-asc', '~'))).toContain('more than 500 items');
    expect(await messagesOf('/typed', form('group', 33, 'id-asc', '~'))).toContain('more than 32 levels');
    expect(
      await messagesOf('/typed', { json: { filter: { field: 'customer', value: 'x'.repeat(4001) } } }),
    ).toContain('4000');
  });

  it('refuses a body that holds no request', async () => {
    expect(await messagesOf('/typed', { json: [] })).toContain('The body must be an object');
    expect((await app.send('/typed', { body: '<a/>', type: 'application/xml' })).status).toBe(415);
  });
});

describe('options', () => {
  it("takes defaults from the module, and the zone from binding's", async () => {
    const app = await startApp('express', {
      mvc: { dataSource: { format: 'core', maxRows: 7 }, binding: { timeZone: 'Europe/Berlin' } },
      controllers: [
        echo('plain', BindDataSourceRequest()),
        echo('own', BindDataSourceRequest({ format: 'mvc-camel' })),
      ],
    });
    const [plain, own] = await Promise.all(['/plain', '/own'].map((path) => app.send(path))).finally(
      app.close,
    );
    expect(plain!.body.value).toMatchObject({ format: 'core', maxRows: 7, timeZone: 'Europe/Berlin' });
    expect(own!.body.value).toMatchObject({ format: 'mvc-camel', maxRows: 7 });
  });

  it('gives each time zone its own entry in the output cache', async () => {
    @Controller()
    class CachedController {
      @Get()
      @OutputCache({ duration: 60 })
      read(@BindDataSourceRequest({ timeZone: zoneHeader }) request: DataSourceRequest) {
        return request.timeZone;
      }
    }
    const app = await startApp('express', { controllers: [CachedController] });
    const replies = [];
    for (const zone of ['Asia/Tokyo', 'Europe/Oslo', 'Asia/Tokyo']) {
      const { text, headers } = await app.send('/', { headers: { 'x-zone': zone } });
      replies.push(`${headers['x-cache']} ${text}`);
    }
    await app.close();
    expect(replies).toEqual(['MISS Asia/Tokyo', 'MISS Europe/Oslo', 'HIT Asia/Tokyo']);
  });

  it('survives a global ValidationPipe that copies and whitelists it', async () => {
    @Controller()
    class MappedController {
      @All()
      read(@BindDataSourceRequest({ fields: { id: Int } }) request: DataSourceRequest) {
        return toDataSourceResult([{ id: 1 }, { id: 2 }, { id: 3 }], request, { map: ({ id }) => id });
      }
    }
    const pipe = new ValidationPipe({
      transform: true,
      whitelist: true,
      forbidNonWhitelisted: true,
      validateCustomDecorators: true,
    });
    const app = await startApp('express', {
      controllers: [MappedController],
      main: (nest) => nest.useGlobalPipes(pipe),
    });
    const { body } = await app.send('/?filter=id~gt~1&sort=id-desc').finally(app.close);
    expect(body.Data).toEqual([3, 2]);
  });

  it.each<[BindDataSourceRequestOptions, string]>([
    [{ format: 'odata' as never }, 'format must be one of'],
    [{ maxRows: 0 }, 'maxRows must be a positive integer'],
    [{ timeZone: 'Mars/Olympus' }, 'timeZone must be an IANA zone'],
    [{ fields: undefined }, 'circular import'],
    [{ fields: class Bare {} }, 'Bare declares no field'],
    [{ fields: { employee: class Employee {} } }, 'the field "employee" needs one of'],
    [{ fields: ['id'] as never }, 'fields must be a row class or types by path'],
  ])('stops start-up for %o', async (options, message) => {
    const error = await startApp('express', {
      controllers: [echo('x', BindDataSourceRequest(options))],
    }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(MvcConfigurationError);
    expect(error.message).toContain('EchoController.echo, parameter 1 (@BindDataSourceRequest)');
    expect(error.message).toContain(message);
  });
});
