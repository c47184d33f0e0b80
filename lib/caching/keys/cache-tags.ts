import { unescape } from 'node:querystring';
import { digestOf } from '../../stores/digest.js';
import type { OutputCacheContext, OutputCacheTags } from '../caching.options.js';

/** A tag as the store knows it. Releases that run side by side evict each other's entries, so it must not change. */
export function storeTag(kind: 'tag' | 'path' | 'action' | 'user', name: string): string {
  return `${kind}:${digestOf(name)}`;
}

/** The store's tags for those that the app wrote. */
export function appTags(tags: Iterable<string>): string[] {
  return Array.from(tags, (tag) => storeTag('tag', tag));
}

/** One tag for every spelling of a path that a router may take for the same. */
export function pathTag(url: string): string {
  const path = url.replace(/^https?:\/\/[^/?#]*/i, '').replace(/[?#].*/s, '');
  return storeTag('path', unescape(path).toLowerCase().split('/').filter(Boolean).join('/'));
}

/** A decorator's tags for one request. */
export function tagsFor(tags: OutputCacheTags, context: OutputCacheContext): string[] {
  return checkedTags(
    [tags].flat().map((source) => (typeof source === 'function' ? source(context) : source)),
  );
}

/** Throws unless each is a string or a number. A tag that is undefined by mistake would leave an entry that no eviction finds. */
export function checkedTags(tags: readonly unknown[]): string[] {
  return tags.flat().map((tag) => {
    if (typeof tag === 'string' || typeof tag === 'number') return String(tag);
    throw new TypeError(`A cache tag must be a string, not ${tag === null ? 'null' : typeof tag}`);
  });
}
