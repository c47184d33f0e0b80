export { MvcMemoryStore, type MvcMemoryStoreOptions } from './memory/memory.store.js';
export type { MvcStore, MvcStoreEntryOptions } from './mvc-store.js';
