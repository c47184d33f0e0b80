import { Controller, Get, Res } from '@nestjs/common';
import {
  CacheControl,
  type MvcStore,
  OutputCache,
  type OutputCacheControl,
  OutputCacheService,
} from 'nestjs-mvc-kit';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { as, open } from './support.js';

// Instances of different releases share one Redis. If one of these has to change, so does the format's version.
const frame = (head: string, body: string) =>
  `\x01\x00\x00\x00${String.fromCharCode(head.length)}${head}${body}`;
const RESPONSE = frame(
  '{"status":203,"headers":[["content-type","text/html"],["vary","X-A"]],"storedAt":1900000000000,"freshMs":60000,"staleMs":0,"isText":true,"holes":[[3,"name"]]}',
  'Hi !',
);
const VARIANTS = frame('{"vary":["x-a"]}', '');
const FRAGMENT = frame('{"tags":["red"]}', '"part"');
const RED = 'tag:sfUaUR8doM00i4-FmNsy5hy5Y-X8aeK0FIW_mVkO11o';
const TAGS = [
  'path:NmAxWprz3yVdjxmrB35Hl4IrQUiKDioEvGr3EhPCMnQ',
  'action:dPBnGQYa6KYq4YektIwbWupSgeHPS3dxGMv7D2sL-VE',
  'user:SZFeDX1LQC4wF9AQvBwOg8rGx5fWwW5mNA_jJoaTpqE',
  RED,
];

@Controller()
class Shop {
  @Get('page')
  @OutputCache({ tags: ['red'], holes: { name: ({ user }) => user?.name } })
  page(@Res() res: any, @CacheControl() cache: OutputCacheControl) {
    res
      .status(203)
      .setHeader('Content-Type', 'text/html')
      .vary('X-A')
      .end(`Hi ${cache.hole('name')}!`);
  }
}

async function start(...held: string[]) {
  const written: [string, readonly string[]][] = [];
  const store: MvcStore = {
    get: () => (held.length > 0 ? Buffer.from(held.shift()!, 'latin1') : undefined),
    set: (_key, value, { tags }) => void written.push([value.toString('latin1'), tags]),
    evict: () => undefined,
    lock: () => () => undefined,
    spendNonce: async () => true,
  };
  const app = await open('express', { controllers: [Shop], mvc: { store } });
  return { app, written, cache: app.nest.get(OutputCacheService) };
}

describe('the format of entries, version 1', () => {
  beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'], now: 1_900_000_000_000 }));
  afterEach(() => void vi.useRealTimers());

  it('is what is written', async () => {
    const { app, cache, written } = await start();
    await app.send('/page', as('ann'));
    await cache.fragment('part', { tags: ['red'] }, () => 'part');
    expect(written).toEqual([
      [RESPONSE, TAGS],
      [VARIANTS, []],
      [FRAGMENT, [RED]],
    ]);
  });

  it('opens', async () => {
    const { app, cache } = await start(VARIANTS, RESPONSE, FRAGMENT);
    expect(await app.send('/page', as('bob'))).toMatchObject({
      status: 203,
      text: 'Hi bob!',
      headers: { 'x-cache': 'HIT' },
    });
    expect(await cache.fragment('part', {}, () => 'rendered')).toBe('part');
  });

  it.each([
    RESPONSE.replace('\x01', '\x02'),
    RESPONSE.slice(0, 30),
    frame('{}', ''),
    frame('{"vary":[]}', ''),
    'text',
  ])('takes anything else for a miss (%#)', async (stored) => {
    const { app, cache } = await start(stored, stored, stored, stored, stored, stored);
    expect(await app.send('/page', as('bob'))).toMatchObject({
      text: 'Hi bob!',
      headers: { 'x-cache': 'MISS' },
    });
    expect(await cache.fragment('part', {}, () => 'rendered')).toBe('rendered');
  });
});
