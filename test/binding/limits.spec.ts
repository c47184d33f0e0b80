import { gzipSync } from 'node:zlib';
import { arrayOf, BindDictionary, BindList, BindProperty, FromRequest, Int, mapOf } from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { echo } from '../support/echo.js';

class Tree {
  @BindProperty() name: string;
  @BindProperty({ type: () => Tree }) child: Tree;
}

const MIB = 1024 * 1024;
const repeat = (count: number, make: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => make(index)).join('&');
const nest = (depth: number): object => (depth === 1 ? { name: 'x' } : { child: nest(depth - 1) });
const padded = (bytes: number) => `pad=${'x'.repeat(bytes - 4)}`;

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
    ['key length', '/tree', 2_048, 400, (size) => ({ form: `${'k'.repeat(size)}=1` })],
    ['JSON key length', '/map', 2_048, 400, (size) => ({ json: { v: { ['k'.repeat(size)]: 1 } } })],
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
    controllers: [echo('ints', FromRequest('v', { type: arrayOf(Int) }))],
  });

  it('counts the values of a query and of JSON alike', async () => {
    expect((await app.send('/ints?v=1&v=2&v=3')).status).toBe(200);
    expect((await app.send('/ints?v=1&v=2&v=3&v=4')).status).toBe(400);
    expect((await app.send('/ints', { json: { v: [1, 2, 3] } })).status).toBe(200);
    expect((await app.send('/ints', { json: { v: [1, 2, 3, 4] } })).status).toBe(400);
  });
});
