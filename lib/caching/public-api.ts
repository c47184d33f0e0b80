export { CacheControl, EvictOutputCache, NoOutputCache, OutputCache } from './caching.decorators.js';
export type {
  EvictOutputCacheOptions,
  MvcCacheOptions,
  OutputCacheContext,
  OutputCacheFragmentOptions,
  OutputCacheHoleValue,
  OutputCacheLocation,
  OutputCacheOptions,
  OutputCacheProfile,
  OutputCacheTag,
  OutputCacheTags,
} from './caching.options.js';
export { OutputCacheControl } from './output-cache-control.js';
export { OutputCacheService } from './output-cache.service.js';
