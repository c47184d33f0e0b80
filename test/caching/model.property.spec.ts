import { MvcMemoryStore } from 'nestjs-mvc-kit';
import { it } from 'vitest';
import { checkCacheModel } from './cache-model.js';
import { put } from '../stores/store-contract.js';

it('gives each caller their own response, no older than the last eviction, from memory', async () => {
  const store = new MvcMemoryStore({ maxBytes: 60_000 });
  // A full store drops its oldest entries, and forgets its oldest evictions.
  const lose = (choice: number) =>
    choice % 2
      ? put(store, 'large', Buffer.alloc(54_000))
      : store.evict(Array.from({ length: 40 }, (_, index) => `${index}`));
  await checkCacheModel({ stores: [store, store], lose }, 30);
}, 120_000);
