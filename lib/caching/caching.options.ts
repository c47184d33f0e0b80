import type { BoundArguments } from '../binding/arguments/bound-arguments.js';
import type { MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest, RequestCallback } from '../core/mvc-request.js';
import type { Principal } from '../core/principal.js';

/** What tags and holes are worked out from. */
export interface OutputCacheContext {
  readonly request: MvcRequest;
  readonly user: Principal | undefined;
  /** The action's bound arguments. */
  readonly args: BoundArguments;
}

/** A fixed tag, or a function that gives tags for a request. */
export type OutputCacheTag = string | ((context: OutputCacheContext) => string | readonly string[]);

/** Fixed tags, functions that give tags for a request, or a list of both. */
export type OutputCacheTags = OutputCacheTag | readonly OutputCacheTag[];

/** Who may keep a response: this app's store, the client, both and any proxy between, or nobody. */
export type OutputCacheLocation = 'server' | 'client' | 'any' | 'none';

/** What fills a hole. Text is escaped for the response's type; `html` goes into a page as it is. */
export type OutputCacheHoleValue = string | number | null | undefined | { readonly html: string };

/** How an action's responses are cached. */
export interface OutputCacheProfile {
  /** Seconds for which a response is fresh. Default 60. */
  duration?: number;
  /** Seconds after `duration` in which it is still served while a new one is made. Default 0. */
  staleWhileRevalidate?: number;
  /** Default `server`. */
  location?: OutputCacheLocation;
  /** The query keys that matter. An argument's name covers every key that it binds from. Default `'*'`, which is all of them. */
  varyByQuery?: string | readonly string[];
  /** Request headers that matter, besides those that the action binds or names in `Vary`. */
  varyByHeader?: string | readonly string[];
  /** Anything else that matters, such as the tenant. */
  varyByCustom?: RequestCallback<MaybePromise<string | number | boolean | null | undefined>>;
  /** One entry for every caller whom the guards let through. Default false: each user gets their own. */
  shared?: boolean;
  /** What the response can be evicted by. */
  tags?: OutputCacheTags;
  /** A request for which this is false bypasses the cache. */
  when?: RequestCallback<MaybePromise<boolean>>;
  /** Fills the places marked with `cache.hole(name)`, for each request. */
  holes?: Readonly<Record<string, (context: OutputCacheContext) => MaybePromise<OutputCacheHoleValue>>>;
}

/** Options of `@OutputCache`. */
export interface OutputCacheOptions extends OutputCacheProfile {
  /** One of `cache.profiles`. Options given here replace the profile's, and tags add to them. */
  profile?: string;
}

/** Options of `@EvictOutputCache`. */
export interface EvictOutputCacheOptions {
  tags: OutputCacheTags;
}

/** Options of `OutputCacheService.fragment`. */
export interface OutputCacheFragmentOptions {
  /** Seconds. Default 60. */
  duration?: number;
  /** What the fragment, and any cached page that holds it, can be evicted by. */
  tags?: readonly string[];
}

/** The `cache` group of the module's options. */
export interface MvcCacheOptions {
  /** `false` makes every request bypass the cache, as in development. Default true. */
  enabled?: boolean;
  /** Settings by name, for `@OutputCache({ profile })`. */
  profiles?: Readonly<Record<string, OutputCacheProfile>>;
  /** A longer response is sent but not stored. Default 8 MiB. */
  maxBodyBytes?: number;
  /** How long a request waits for the store before it goes to the handler. Default 500. */
  storeTimeoutMs?: number;
  /** How long a request waits for another that is making the same response, and closing for a refresh. Default 10,000. */
  lockTimeoutMs?: number;
}
