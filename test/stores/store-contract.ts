import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MvcStore } from 'nestjs-mvc-kit';
import { expect, it } from 'vitest';

export function put(store: MvcStore, key: string, value: string | Buffer, tags: string[] = [], more = {}) {
  return store.set(key, Buffer.from(value), { ttlMs: 20_000, tags, begunAt: performance.now(), ...more });
}

export async function textAt(store: MvcStore, key: string) {
  return (await store.get(key))?.toString();
}

/** What every store must do. `stores` gives two views of the same data, as two instances would have. */
export function storeContract(stores: () => [MvcStore, MvcStore]) {
  const test = (name: string, run: (a: MvcStore, b: MvcStore, id: (name: string) => string) => unknown) =>
    it(name, async () => {
      const unique = randomUUID();
      await run(...stores(), (text) => `${text}-${unique}`);
    });

  test('gives back any bytes, and nothing for an unknown key', async (a, b, id) => {
    const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index % 256));
    await put(a, id('bytes'), bytes, [id('é {x} tag'), id('other')]);
    await put(a, id('empty'), '');
    expect((await b.get(id('bytes')))?.equals(bytes)).toBe(true);
    expect(await textAt(b, id('empty'))).toBe('');
    expect(await b.get(id('unknown'))).toBeUndefined();
  });

  test('forgets a value after its time, without shortening others of its tag', async (a, b, id) => {
    await put(a, id('first'), '1', [id('tag')], { ttlMs: 100.5 });
    await put(a, id('long'), '2', [id('tag')]);
    await put(a, id('last'), '3', [id('tag')], { ttlMs: 100 });
    await sleep(200);
    expect(await Promise.all(['first', 'long', 'last'].map((key) => textAt(b, id(key))))).toEqual([
      undefined,
      '2',
      undefined,
    ]);
  });

  test('evicts the values that have any of the tags, and no others', async (a, b, id) => {
    await put(a, id('x'), 'x', [id('x')]);
    await put(a, id('yz'), 'yz', [id('y'), id('z')]);
    await put(a, id('y'), 'y', [id('y')]);
    await b.evict([id('x'), id('z'), id('unused')]);
    await b.evict([]);
    expect(await Promise.all(['x', 'yz', 'y'].map((key) => textAt(a, id(key))))).toEqual([
      undefined,
      undefined,
      'y',
    ]);
  });

  test('gives a replaced value its new tags only', async (a, b, id) => {
    await put(a, id('key'), 'old', [id('dropped'), id('kept')]);
    await put(a, id('key'), 'new', [id('kept')]);
    await b.evict([id('dropped')]);
    expect(await textAt(a, id('key'))).toBe('new');
    await b.evict([id('kept')]);
    expect(await a.get(id('key'))).toBeUndefined();
  });

  test('refuses a value begun before an eviction of its tag, and only that', async (a, b, id) => {
    const begunAt = performance.now();
    await b.evict([id('tag')]);
    await put(a, id('outdated'), '1', [id('other'), id('tag')], { begunAt });
    await put(a, id('unrelated'), '2', [id('other')], { begunAt });
    expect(await b.get(id('outdated'))).toBeUndefined();
    expect(await textAt(b, id('unrelated'))).toBe('2');
  });

  test('does not let an outdated value replace a newer one', async (a, _b, id) => {
    const begunAt = performance.now();
    await a.evict([id('tag')]);
    await put(a, id('key'), 'new', [id('tag')]);
    await put(a, id('key'), 'old', [id('tag')], { begunAt });
    expect(await textAt(a, id('key'))).toBe('new');
  });

  test('never serves a value whose write raced with an eviction', async (a, b, id) => {
    for (let round = 0; round < 50; round++) {
      await Promise.all([put(a, id('key'), 'old', [id('tag')]), b.evict([id('tag')])]);
      expect(await a.get(id('key'))).toBeUndefined();
    }
  });

  test('gives a lock to one of many, and to another once it is freed', async (a, b, id) => {
    const tries = Array.from({ length: 20 }, (_, index) => (index % 2 ? a : b).lock(id('key'), 20_000));
    const held = (await Promise.all(tries)).filter((unlock) => unlock !== undefined);
    expect(held).toHaveLength(1);
    await held[0]!();
    const again = await b.lock(id('key'), 20_000);
    expect(again).toBeTypeOf('function');
    await again!();
  });

  test("lets a lock run out, and its old holder cannot free the new one's", async (a, b, id) => {
    const first = await a.lock(id('key'), 50);
    await sleep(150);
    const second = await b.lock(id('key'), 20_000);
    await first!();
    expect(await a.lock(id('key'), 20_000)).toBeUndefined();
    await second!();
  });

  test('lets one of 50 spend a nonce', async (a, b, id) => {
    const tries = Array.from({ length: 50 }, (_, index) => (index % 2 ? a : b).spendNonce(id('n'), 20_000));
    expect((await Promise.all(tries)).filter(Boolean)).toHaveLength(1);
  });

  test('keeps a nonce for its time, apart from entries, locks and tags', async (a, b, id) => {
    await put(a, id('long'), 'value', [id('long')]);
    expect(await a.spendNonce(id('long'), 20_000)).toBe(true);
    expect(await a.spendNonce(id('short'), 50)).toBe(true);
    await a.evict([id('long')]);
    await (await a.lock(id('long'), 1000))!();
    await sleep(300);
    expect(await b.spendNonce(id('long'), 20_000)).toBe(false);
    expect(await b.spendNonce(id('short'), 50)).toBe(true);
  });
}
