export type { MvcRedisClient } from './redis-client.js';
export { MvcRedisStore, type MvcRedisStoreOptions } from './redis.store.js';
