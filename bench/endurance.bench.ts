// Under a 256 MB heap: how soon each limit refuses, how cost grows below the limits, and whether memory stays flat.
import { equal, ok } from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import qs from 'qs';
import { median } from './support/compare.js';
import { EnduranceApp } from './support/endurance.app.js';
import { memoryOf, PLATFORMS, type Server, serversOf } from './support/http.js';
import { sampleOrder } from './support/order.js';

const serve = await serversOf(import.meta.url, { EnduranceApp });

type Call = [path: string, headers: Record<string, string>, body?: string | Buffer];

const MIB = 1024 * 1024;
const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const JSON_TYPE = { 'content-type': 'application/json' };
const UNPARSED_JSON = { 'content-type': 'application/merge-patch+json' };
const XML = { 'content-type': 'text/xml' };
const MULTIPART = { 'content-type': 'multipart/form-data; boundary=b' };
const agent = new Agent({ keepAlive: true });

const times = (count: number, make: (index: number) => string, separator = '&') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const part = (name: string, value: string) =>
  `--b\r\nContent-Disposition: form-data; name="${name}"\r\n\r\n${value}\r\n`;
const orderForm = (lines: number) => qs.stringify(sampleOrder(lines));
const orderParts = (lines: number) =>
  `${[...new URLSearchParams(orderForm(lines))].map(([name, value]) => part(name, value)).join('')}--b--`;
const orderXml = (lines: number) =>
  `<Order customer="c" placed="2031-03-09" urgent="1"><lines>${'<line><sku>A</sku><qty>1</qty><price>2</price></line>'.repeat(lines)}</lines></Order>`;
const jsonInts = (count: number) => `[${'1,'.repeat(count - 1)}1]`;
const xmlInts = (count: number): Call => ['/ints', XML, `<r>${'<v>1</v>'.repeat(count)}</r>`];
const filter = (conditions: number) => `filter=${times(conditions, (index) => `qty~eq~${index}`, '~or~')}`;

/** Each limit, a size far past it, the status that is due, and a request of a given size. */
const LIMITS: [name: string, limit: number, far: number, status: number, call: (size: number) => Call][] = [
  [
    'form bytes',
    4 * MIB,
    100 * MIB,
    413,
    (size) => ['/tree', { ...FORM, 'transfer-encoding': 'chunked' }, Buffer.alloc(size, 'a')],
  ],
  [
    'gzipped bytes',
    4 * MIB,
    500 * MIB,
    413,
    (size) => ['/tree', { ...FORM, 'content-encoding': 'gzip' }, gzipSync(Buffer.alloc(size, 'a'))],
  ],
  ['XML bytes', 4 * MIB, 100 * MIB, 413, (size) => ['/document', XML, Buffer.alloc(size, ' ')]],
  [
    'multipart bytes',
    32 * MIB,
    200 * MIB,
    413,
    (size) => ['/tree', { ...MULTIPART, 'transfer-encoding': 'chunked' }, Buffer.alloc(size)],
  ],
  ['values', 50_000, 1_000_000, 400, (size) => ['/tree', FORM, 'a=1&'.repeat(size)]],
  [
    'multipart values',
    50_000,
    500_000,
    400,
    (size) => ['/tree', MULTIPART, `${part('a', '1').repeat(size)}--b--`],
  ],
  ['items', 10_000, 50_000, 400, (size) => ['/ints', FORM, times(size, (index) => `v[${index}]=1`)]],
  ['XML items', 10_000, 50_000, 400, xmlInts],
  ['XML values', 50_000, 520_000, 400, xmlInts],
  ['JSON items', 10_000, 45_000, 400, (size) => ['/ints', JSON_TYPE, `{"v":${jsonInts(size)}}`]],
  ['JSON values', 50_000, 2_000_000, 400, (size) => ['/ints', UNPARSED_JSON, `{"v":${jsonInts(size)}}`]],
  [
    'JSON values in a part',
    50_000,
    16_000_000,
    400,
    (size) => ['/trees', MULTIPART, `${part('v', jsonInts(size))}--b--`],
  ],
  [
    'JSON values in many parts',
    50_000,
    10_000_000,
    400,
    (size) => [
      '/trees',
      MULTIPART,
      `${part('v', `{"name":[${'{},'.repeat(999)}{}]}`).repeat(Math.ceil(size / 1000))}--b--`,
    ],
  ],
  [
    'JSON objects',
    100_000,
    2_000_000,
    400,
    (size) => ['/untyped', UNPARSED_JSON, '['.repeat(size) + ']'.repeat(size)],
  ],
  [
    'dictionary entries',
    10_000,
    50_000,
    400,
    (size) => ['/map', FORM, times(size, (index) => `v[k${index}]=1`)],
  ],
  [
    'split items',
    10_000,
    16_000_000,
    400,
    (size) => ['/list', MULTIPART, `${part('v', '1,'.repeat(size))}--b--`],
  ],
  ['key length', 2_048, 4_000_000, 400, (size) => ['/tree', FORM, `${'k'.repeat(size)}=1`]],
  [
    'model depth',
    32,
    10_000,
    400,
    (size) => ['/tree', JSON_TYPE, `${'{"child":'.repeat(size - 1)}{}${'}'.repeat(size - 1)}`],
  ],
  [
    'XML depth',
    128,
    1_000_000,
    400,
    (size) => ['/document', XML, '<a>'.repeat(size) + '</a>'.repeat(Math.min(size, 129))],
  ],
  [
    'filter depth',
    32,
    1_000_000,
    400,
    (size) => ['/grid', FORM, `filter=${'('.repeat(size)}qty~eq~1${')'.repeat(size)}`],
  ],
  ['filter conditions', 500, 200_000, 400, (size) => ['/grid', FORM, filter(size)]],
];

const GROWTH: [name: string, size: number, call: (size: number) => Call][] = [
  ['form rows', 1_000, (size) => ['/order', FORM, orderForm(size)]],
  ['multipart rows', 1_000, (size) => ['/order', MULTIPART, orderParts(size)]],
  // Express's own JSON limit allows too few rows to tell their memory from noise.
  ['JSON rows', 1_000, (size) => ['/order', UNPARSED_JSON, JSON.stringify(sampleOrder(size))]],
  ['XML rows', 1_000, (size) => ['/order', XML, orderXml(size)]],
  ['XML tree', 7_000, (size) => ['/document', XML, orderXml(size)]],
  [
    'XML text in a part',
    400_000,
    (size) => ['/upload', MULTIPART, `${part('v', `<r>${'a&lt;\r\n'.repeat(size)}</r>`)}--b--`],
  ],
  ['rows with a binder', 1_000, (size) => ['/prices', FORM, times(size, (index) => `v[${index}].amount=1`)]],
  [
    'deep keys',
    1_000,
    (size) => ['/tree', FORM, times(size, (index) => `${'child.'.repeat(30)}k${index}=1`)],
  ],
  ['dictionary', 1_000, (size) => ['/dictionary', FORM, times(size, (index) => `qty_${index}=1`)]],
  ['filter', 50, (size) => ['/grid', FORM, filter(size)]],
];

const MIXED: [status: number, call: (index: number) => Call][] = [
  [201, () => ['/order', JSON_TYPE, JSON.stringify(sampleOrder(2))]],
  [201, () => ['/order', FORM, orderForm(2)]],
  [201, () => ['/order', XML, orderXml(2)]],
  [201, () => ['/order', MULTIPART, orderParts(1)]],
  [400, (index) => ['/order', FORM, `lines[${index}].qty=x`]],
  [400, () => ['/order', MULTIPART, part('cut', 'short')]],
  [201, () => ['/grid', FORM, filter(3)]],
  [200, (index) => [`/users/u${index}`, { 'x-user': `u${index}` }]],
  [403, (index) => [`/users/u${index}`, { 'x-user': 'other' }]],
];

async function send({ port }: Server, [path, headers, body]: Call) {
  const start = performance.now();
  const sent = request({ host: '127.0.0.1', port, path, headers, agent, method: body ? 'POST' : 'GET' });
  // The answer may come, and the socket go, while the body is still being written.
  const [response] = await once(sent.on('error', () => {}).end(body), 'response');
  const text = Buffer.concat(await response.toArray()).toString();
  if (!sent.writableFinished) sent.destroy();
  return { status: response.statusCode, text, milliseconds: performance.now() - start };
}

async function abortUpload({ port }: Server, { 'content-type': type }: Record<string, string>) {
  const socket = connect(port, '127.0.0.1');
  socket.write(
    `POST /order HTTP/1.1\r\nHost: a\r\nContent-Type: ${type}\r\nContent-Length: 99999\r\n\r\n${'x'.repeat(5000)}`,
    () => socket.destroy(),
  );
  await once(socket, 'close');
}

async function measureLimits(server: Server, platform: string) {
  let slowest = { name: '', milliseconds: 0 };
  for (const [name, limit, far, status, call] of LIMITS) {
    for (const size of [limit + 1, far]) {
      const reply = await send(server, call(size));
      equal(reply.status, status, `${name} at ${size}`);
      ok(
        reply.text.includes(String(limit)),
        `${name} at ${size} was refused for another cause: ${reply.text}`,
      );
      equal((await send(server, ['/tree', FORM, 'name=next'])).status, 201);
      if (reply.milliseconds > slowest.milliseconds) slowest = { name: `${name} at ${size}`, ...reply };
    }
  }
  const verdict = slowest.milliseconds < 1000 ? 'met' : 'MISSED';
  console.log(
    `Slowest refusal on ${platform}: ${slowest.milliseconds.toFixed(0)} ms (${slowest.name}), target 1 s ${verdict}`,
  );
}

async function measureGrowth(server: Server, platform: string) {
  const heapDuring = async ([path, headers, body]: Call) =>
    JSON.parse((await send(server, [`${path}?heap=1`, headers, body])).text).bytes;
  for (const [name, size, call] of GROWTH) {
    const [tiny, small, large] = [call(1), call(size), call(size * 10)];
    // Ten small requests to one large, so that both pay their share of garbage collection.
    const timeOf = async (one: Call, count: number) => {
      let total = 0;
      for (let index = 0; index < count; index++) {
        const reply = await send(server, one);
        equal(reply.status, 201, name);
        total += reply.milliseconds;
      }
      return total / count;
    };
    const [time, memory] = [[], []] as [number[], number[]];
    for (let round = 0; round < 11; round++) time.push((await timeOf(large, 2)) / (await timeOf(small, 20)));
    for (let round = 0; round < 5; round++) {
      await heapDuring(tiny);
      const [base, less, more] = [await heapDuring(tiny), await heapDuring(small), await heapDuring(large)];
      memory.push((more - base) / (less - base));
    }
    console.log(
      `10x the ${name} on ${platform}: ${median(time).toFixed(1)}x the time, ${median(memory).toFixed(1)}x the memory`,
    );
  }
}

async function measureHeap(server: Server, platform: string) {
  const readings: string[] = [];
  let next = 0;
  for (let until = 20_000; until <= 220_000; until += 50_000) {
    const work = async () => {
      while (next < until) {
        const index = next++;
        if (index % 100 === 0) await abortUpload(server, [FORM, MULTIPART, XML][index % 3]!);
        const [status, call] = MIXED[index % MIXED.length]!;
        equal((await send(server, call(index))).status, status);
      }
    };
    await Promise.all(Array.from({ length: 16 }, work));
    const { heapUsed, arrayBuffers } = await memoryOf(server);
    readings.push(((heapUsed + arrayBuffers) / MIB).toFixed(1));
  }
  console.log(
    `Heap on ${platform}, after a warm-up and each 50,000 mixed requests: ${readings.join(', ')} MiB`,
  );
}

for (const platform of PLATFORMS) {
  for (const measure of [measureLimits, measureGrowth, measureHeap]) {
    const server = await serve('EnduranceApp', platform, ['--max-old-space-size=256']);
    await measure(server, platform).finally(() => server.process.disconnect());
  }
}
agent.destroy();
