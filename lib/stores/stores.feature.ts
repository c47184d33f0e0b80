import type { Feature } from '../core/action-plan.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { MvcMemoryStore } from './memory/memory.store.js';
import { MVC_STORE, type MvcStore } from './mvc-store.js';

const METHODS = ['get', 'set', 'evict', 'lock', 'spendNonce'] as const;

function storeFrom({ store = new MvcMemoryStore() }: { store?: MvcStore }): MvcStore {
  const missing = METHODS.find((method) => typeof store?.[method] !== 'function');
  if (!missing) return store;
  throw new MvcConfigurationError(
    'store',
    `it has no ${missing}() method. Give new MvcMemoryStore(), new MvcRedisStore(client) or another MvcStore.`,
  );
}

/** Provides the store that the cache and signed requests share. */
export const storesFeature: Feature = {
  providers: [{ provide: MVC_STORE, inject: [MVC_OPTIONS], useFactory: storeFrom }],
  exports: [],
  planners: [],
};
