import { type MvcStore, MvcMemoryStore } from 'nestjs-mvc-kit';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { startApp } from '../support/app.js';
import { put, storeContract, textAt } from './store-contract.js';

describe('MvcMemoryStore', () => {
  afterEach(() => void vi.useRealTimers());

  const shared = new MvcMemoryStore();
  storeContract(() => [shared, shared]);

  it('drops the least recently used to stay within maxBytes', async () => {
    const store = new MvcMemoryStore({ maxBytes: 35_000 });
    for (const key of 'abc') put(store, key, Buffer.alloc(10_000));
    store.get('a');
    put(store, 'd', Buffer.alloc(10_000));
    expect([...'abcd'].filter((key) => store.get(key))).toEqual(['a', 'c', 'd']);
  });

  it('declines a value that is larger than itself, and keeps the rest', async () => {
    const store = new MvcMemoryStore({ maxBytes: 5_000 });
    put(store, 'small', 'kept');
    put(store, 'large', Buffer.alloc(5_000));
    expect([await textAt(store, 'small'), store.get('large')]).toEqual(['kept', undefined]);
  });

  it('counts keys, tags and remembered evictions', () => {
    const store = new MvcMemoryStore({ maxBytes: 50_000 });
    for (let index = 0; index < 2_000; index++) {
      put(store, `key ${index}`, '', [`tag ${index}`]);
      store.evict([`another ${index}`]);
      expect(store.bytes).toBeLessThanOrEqual(50_000);
    }
    expect(store.get('key 1900')).toBeUndefined();
    expect(store.get('key 1999')).toBeDefined();
  });

  it('still refuses an outdated value when it has had to forget the eviction', () => {
    const store = new MvcMemoryStore({ maxBytes: 50_000 });
    const begunAt = performance.now();
    for (let index = 0; index < 2_000; index++) store.evict([`tag ${index}`]);
    put(store, 'key', 'old', ['tag 0'], { begunAt });
    expect(store.get('key')).toBeUndefined();
  });

  it('rejects a nonce when full, forgets none early, and has room again when they expire', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    const store = new MvcMemoryStore({ maxBytes: 2_000, maxNonceBytes: 256 });
    await store.spendNonce('long', 600_000);
    await store.spendNonce('short', 1_000);
    for (let index = 0; index < 100; index++) put(store, `key ${index}`, 'pressure');
    vi.advanceTimersByTime(1_000);
    await expect(store.spendNonce('new', 1_000)).rejects.toThrow('maxNonceBytes is 256');
    expect(await store.spendNonce('short', 1_000)).toBe(false);
    vi.advanceTimersByTime(100);
    expect(await store.spendNonce('new', 1_000)).toBe(true);
    expect(await store.spendNonce('long', 1_000)).toBe(false);
  });

  it.each([0, -1, NaN, Infinity, '5'])('refuses a size of %s', (size: any) => {
    expect(() => new MvcMemoryStore({ maxBytes: size })).toThrow('maxBytes: give a number above zero');
    expect(() => new MvcMemoryStore({ maxNonceBytes: size })).toThrow('maxNonceBytes: give a number');
  });
});

it('stops start-up when the store option is no store', async () => {
  const store = new Map() as unknown as MvcStore;
  await expect(startApp('express', { mvc: { store } })).rejects.toThrow('store: it has no evict() method');
});
