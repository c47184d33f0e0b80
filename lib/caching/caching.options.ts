export type MvcCacheOptions = object;
