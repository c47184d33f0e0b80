import { gzipSync } from 'node:zlib';
import { Controller, Post } from '@nestjs/common';
import {
  arrayOf,
  BindDataSourceRequest,
  BindDictionary,
  BindList,
  BindProperty,
  BindXDocument,
  FromRequest,
  Int,
  mapOf,
  setOf,
  XDocument,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Tree {
  @BindProperty() name: string;
  @BindProperty({ type: () => Tree }) child: Tree;
}

@Controller()
class DocumentController {
  @Post('document') count(@BindXDocument('v') document: XDocument) {
    return document.root.elements().length;
  }

  @Post('documents') both(@BindXDocument('a') _a: XDocument, @BindXDocument('b') _b: XDocument) {}

  @Post('same') same(@BindXDocument() whole: XDocument, @BindXDocument() again: XDocument) {
    return whole === again;
  }
}

const MIB = 1024 * 1024;
const repeat = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('&');
const nest = (depth: number): object => (depth === 1 ? { name: 'x' } : { child: nest(depth - 1) });
const padded = (bytes: number) => `pad=${'x'.repeat(bytes - 4)}`;
const xml = (body: string) => ({ type: 'text/xml', body });
const parts = (fields: string[][]) => ({
  type: 'multipart/form-data; boundary=b',
  body: `${fields.map(([name, value]) => `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`).join('')}--b--`,
});
const keysOf = (characters: number) => 'k'.repeat(characters).match(/.{1,2000}/g)!;
// Nest's own parsers leave it to us.
const UNPARSED_JSON = 'application/merge-patch+json';

describe.each(PLATFORMS)('default limits on %s', (platform) => {
  const app = useApp(platform, {
    main: (nest) => nest.enableCors(),
    controllers: [
      echo('tree', FromRequest({ type: Tree })),
      echo('any', FromRequest('v', { type: Object })),
      echo('ints', FromRequest('v', { type: arrayOf(Int) })),
      echo('map', FromRequest('v', { type: mapOf(String, Int) })),
      echo('dictionary', BindDictionary('v')),
      echo('list', BindList('v')),
      echo('set', FromRequest('v', { type: setOf(String) })),
      echo('distinct', BindList('v', { distinct: true })),
      echo('trees', FromRequest('v', { type: arrayOf(Tree) })),
      DocumentController,
    ],
  });

  it.each<[string, string, number, number, (size: number) => object]>([
    ['form bytes', '/tree', 4 * MIB, 413, (size) => ({ form: padded(size) })],
    [
      'chunked bytes',
      '/tree',
      4 * MIB,
      413,
      (size) => ({ form: padded(size), headers: { 'transfer-encoding': 'chunked' } }),
    ],
    [
      'decompressed bytes',
      '/tree',
      4 * MIB,
      413,
      (size) => ({ form: gzipSync(padded(size)), headers: { 'content-encoding': 'gzip' } }),
    ],
    ['form values', '/tree', 50_000, 400, (size) => ({ form: repeat(size, (index) => `k${index}=1`) })],
    ['multipart values', '/tree', 50_000, 400, (size) => parts(Array(size).fill(['k', '1']))],
    ['XML values', '/tree', 50_000, 400, (size) => xml(`<r>${'<k>1</k>'.repeat(size)}</r>`)],
    ['XML nodes', '/tree', 200_000, 400, (size) => xml(`<r>${'<!---->'.repeat(size - 1)}</r>`)],
    [
      'JSON values',
      '/tree',
      50_000,
      400,
      (size) => ({ type: UNPARSED_JSON, json: { unbound: Array(size).fill('"[,') } }),
    ],
    [
      'JSON objects',
      '/tree',
      100_000,
      400,
      (size) => ({ type: UNPARSED_JSON, body: `{"unbound":${'['.repeat(size - 1)}${']'.repeat(size - 1)}}` }),
    ],
    [
      'JSON values in a field',
      '/trees',
      50_000,
      400,
      (size) => parts([['v', JSON.stringify([{ unbound: Array(size).fill(1) }])]]),
    ],
    [
      'JSON values in several fields',
      '/trees',
      50_000,
      400,
      (size) =>
        parts(
          [25_000, size - 25_000].map((count) => ['v', JSON.stringify({ unbound: Array(count).fill(1) })]),
        ),
    ],
    ['multipart keys', '/tree', 4 * MIB, 400, (size) => parts(keysOf(size).map((key) => [key, '1']))],
    ['key length', '/tree', 2_048, 400, (size) => ({ form: `${'k'.repeat(size)}=1` })],
    ['JSON key length', '/map', 2_048, 400, (size) => ({ json: { v: { ['k'.repeat(size)]: 1 } } })],
    ['text in a set', '/set', 2_048, 400, (size) => ({ form: `v=${'k'.repeat(size)}` })],
    ['distinct text', '/distinct', 2_048, 400, (size) => ({ form: `v=${'k'.repeat(size)}` })],
    ['repeated items', '/ints', 10_000, 400, (size) => ({ form: repeat(size, () => 'v=1') })],
    ['indexed items', '/ints', 10_000, 400, (size) => ({ form: repeat(size, (index) => `v[${index}]=1`) })],
    ['JSON items', '/ints', 10_000, 400, (size) => ({ json: { v: Array(size).fill(1) } })],
    ['untyped items', '/any', 10_000, 400, (size) => ({ json: { v: Array(size).fill(1) } })],
    ['map entries', '/map', 10_000, 400, (size) => ({ form: repeat(size, (index) => `v[k${index}]=1`) })],
    [
      'prefixed entries',
      '/dictionary',
      10_000,
      400,
      (size) => ({ form: repeat(size, (index) => `v_${index}=1`) }),
    ],
    ['split items', '/list', 10_000, 400, (size) => ({ form: `v=${'1,'.repeat(size)}` })],
    ['form depth', '/tree', 32, 400, (size) => ({ form: `${'child.'.repeat(size - 1)}name=x` })],
    ['JSON depth', '/tree', 32, 400, (size) => ({ json: nest(size) })],
    ['untyped depth', '/any', 32, 400, (size) => ({ json: { v: nest(size) } })],
  ])('takes %s at the limit, and refuses one more', async (_name, path, limit, status, call) => {
    const refused = await app.send(path, call(limit + 1));
    expect(refused.status).toBe(status);
    expect(String(refused.body.message)).toContain(String(limit));
    expect(refused.headers['access-control-allow-origin']).toBe('*');
    expect((await app.send(path, call(limit))).status).toBe(200);
  });

  it('does not count the values of a body that is bound as a document', async () => {
    expect((await app.send('/document', xml(`<r>${'<k/>'.repeat(50_001)}</r>`))).text).toBe('50001');
  });

  it('refuses JSON with an overlong key before it is parsed, but takes a long value or an escaped key', async () => {
    const send = (member: string) => app.send('/trees', parts([['v', `[{${member}}]`]]));
    expect((await send(`"${'k'.repeat(20_000)}":1`)).body.message).toEqual([
      'The request has a key longer than 2048 characters',
    ]);
    expect((await send(`"${'\\u006b'.repeat(2_048)}" : "${':'.repeat(20_000)}", "name": "a"`)).status).toBe(
      200,
    );
  });

  it('allows a multipart body 32 MiB', async () => {
    const upload = (bytes: number) =>
      app.send('/tree', { multipart: multipart(['file', new Blob([Buffer.alloc(bytes)])]) });
    expect((await upload(32 * MIB)).status).toBe(413);
    expect((await upload(32 * MIB - 1000)).status).toBe(200);
  });

  it("holds compressed JSON to the app's own limit", async () => {
    const body = gzipSync(JSON.stringify({ pad: 'x'.repeat(2 * MIB) }));
    expect(
      (await app.send('/tree', { body, type: 'application/json', headers: { 'content-encoding': 'gzip' } }))
        .status,
    ).toBe(413);
  });

  it('reports 200 errors, the last of which stands for the rest', async () => {
    const { body } = await app.send('/ints', { form: repeat(500, (index) => `v[${index}]=x`) });
    expect(body.message).toHaveLength(200);
    expect(body.errors['']).toEqual(['There are more errors than can be reported']);
  });
});

describe.each(PLATFORMS)('configured limits on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { limits: { values: 3 } },
    controllers: [
      echo('ints', FromRequest('v', { type: arrayOf(Int) })),
      echo('tree', FromRequest({ type: Tree })),
    ],
  });

  it('counts the models that a few keys make', async () => {
    expect((await app.send(`/tree?${'child.'.repeat(5)}name=x`)).status).toBe(200);
    expect((await app.send(`/tree?${'child.'.repeat(6)}name=x`)).body.message).toEqual([
      'The request has more than 6 objects and lists',
    ]);
  });

  it('counts the values of a query and of JSON alike', async () => {
    expect((await app.send('/ints?v=1&v=2&v=3')).status).toBe(200);
    expect((await app.send('/ints?v=1&v=2&v=3&v=4')).status).toBe(400);
    expect((await app.send('/ints', { json: { v: [1, 2, 3] } })).status).toBe(200);
    expect((await app.send('/ints', { json: { v: [1, 2, 3, 4] } })).status).toBe(400);
  });
});

describe.each(PLATFORMS)('a small bodyBytes on %s', (platform) => {
  const app = useApp(platform, {
    mvc: { limits: { bodyBytes: 40 } },
    controllers: [DocumentController, echo('grid', BindDataSourceRequest())],
  });
  const nodes = (count: number) => `<r>${'<a/>'.repeat(count - 1)}</r>`;

  it("holds all of a request's XML fields to the nodes of one body", async () => {
    const send = (second: number) =>
      app.send(
        '/documents',
        parts([
          ['a', nodes(6)],
          ['b', nodes(second)],
        ]),
      );
    expect((await send(4)).status).toBe(201);
    expect((await send(5)).body.errors).toEqual({
      b: ['b cannot be read as XML: line 1, column 19: the request has more than 10 nodes'],
    });
  });

  it('makes one tree of a body that is bound twice', async () => {
    expect((await app.send('/same', xml(nodes(2)))).text).toBe('true');
  });

  it.each([
    ['filter', "a~eq~'*'"],
    ['sort', '*-asc'],
    ['group', '*-asc'],
    ['aggregate', '*-sum'],
  ])("holds a grid's %s to that length in a multipart body", async (key, text) => {
    const send = (length: number) =>
      app.send('/grid', parts([[key, text.replace('*', 'a'.repeat(length - text.length + 1))]]));
    expect((await send(40)).status).toBe(200);
    expect((await send(41)).body.message).toEqual([`${key} is longer than 40 characters`]);
  });
});

describe.each(PLATFORMS)("a long list that the app's parser lets in on %s", (platform) => {
  const app = useApp(platform, {
    controllers: [
      echo('ints', FromRequest('v', { type: arrayOf(Int) })),
      echo('bare', FromRequest({ type: arrayOf(Int) })),
      echo('map', FromRequest('v', { type: mapOf(String, Int) })),
      echo('list', BindList('v')),
      echo('grid', BindDataSourceRequest()),
    ],
    // In place of millions of items, each of which would cost a hundred bytes to look at.
    main: (nest) =>
      nest.useGlobalGuards({
        canActivate(context) {
          const request = context.switchToHttp().getRequest();
          const list = Object.defineProperty(Array(10_001), 0, { get: () => expect.unreachable() });
          request.body = Array.isArray(request.body)
            ? list
            : JSON.parse(JSON.stringify(request.body), (_, value) => (value === '*' ? list : value));
          return true;
        },
      }),
  });

  it.each([
    ['/ints', { v: '*' }, 'v has more than 10000 items'],
    ['/bare', [], 'the request has more than 10000 items'],
    ['/map', { v: '*' }, 'v has more than 10000 items'],
    ['/list', { v: '*' }, 'v has more than 10000 items'],
    ['/grid', { sort: '*' }, 'more than 500 items'],
    ['/grid', { filter: { field: 'a', operator: 'in', value: '*' } }, 'more than 10000 list values'],
    ['/grid', { filter: { field: 'a', value: '*' } }, 'must be a single value'],
  ])('is refused on %s by its length alone, case %#', async (path, json, message) => {
    expect((await app.send(path, { json })).body.message).toEqual([expect.stringContaining(message)]);
  });
});
