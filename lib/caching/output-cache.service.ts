import { Injectable, type Type } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { MaybePromise } from '../core/maybe-promise.js';
import type { OutputCacheFragmentOptions } from './caching.options.js';
import { FragmentCache } from './fragment-cache.js';
import { appTags, checkedTags, pathTag, storeTag } from './keys/cache-tags.js';
import { Evictor } from './storage/evictor.js';

/** Evicts cached responses and caches parts of pages. An eviction rejects if the store could not do it. */
@Injectable()
export class OutputCacheService {
  /** @internal */
  constructor(
    private readonly evictor: Evictor,
    private readonly fragments: FragmentCache,
  ) {}

  /** Evicts the responses and fragments that have any of the tags. */
  async evictByTag(...tags: string[]): Promise<void> {
    await this.evictor.evict(appTags(checkedTags(tags)));
  }

  /** Evicts the responses to a path, such as `/api/orders/7`, for every host, query and user. */
  async evictByPath(path: string): Promise<void> {
    await this.evictor.evict([pathTag(path)]);
  }

  /** Evicts every response of one action. */
  async evictByAction<T>(controller: Type<T>, method: keyof T & string): Promise<void> {
    if (typeof (controller?.prototype as T | undefined)?.[method] !== 'function') {
      throw new MvcConfigurationError(
        'evictByAction',
        "give a controller and the name of one of its methods, as in (OrdersController, 'list').",
      );
    }
    await this.evictor.evict([storeTag('action', `${controller.name}.${method}`)]);
  }

  /** Evicts one user's own entries. Those of a `shared` action belong to no user. */
  async evictByUser(id: string | number): Promise<void> {
    await this.evictor.evict(checkedTags([id]).map((name) => storeTag('user', name)));
  }

  /**
   * Gives what `render` gave for this key before, or else runs it and stores the result: text, or anything
   * else as JSON. The key is all that tells fragments apart, so a personal one needs the user's id in it.
   */
  fragment<T = string>(
    key: string,
    options: OutputCacheFragmentOptions,
    render: () => MaybePromise<T>,
  ): Promise<T> {
    return this.fragments.get(key, options, render);
  }
}
