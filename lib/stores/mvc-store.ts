import type { MaybePromise } from '../core/maybe-promise.js';

/** How long a stored value lives, and what removes it sooner. */
export interface MvcStoreEntryOptions {
  readonly ttlMs: number;
  /** Evicting any of these removes the value. */
  readonly tags: readonly string[];
  /** When work on the value began, by this process's `performance.now()`. */
  readonly begunAt: number;
}

/** Where cache entries and nonces are kept. A call that cannot be served rejects, and does so soon. */
export interface MvcStore {
  /** The value, unless it has expired or been evicted. The caller does not change the bytes. */
  get(key: string): MaybePromise<Buffer | undefined>;
  /** Replaces a value. It may decline to, and must if one of the tags has been evicted since `begunAt`. */
  set(key: string, value: Buffer, options: MvcStoreEntryOptions): MaybePromise<void>;
  /** Removes every value that has one of the tags. Once it is done, no instance can get one. */
  evict(tags: readonly string[]): MaybePromise<void>;
  /**
   * Optional, for a store that can lose its record of an eviction. Called with the tags that a value is known to
   * have before it is made, and with none at start-up, so that `set` can tell a lost record from a new tag.
   */
  watch?(tags: readonly string[]): MaybePromise<void>;
  /** Takes a lock for at most `ttlMs` and gives the function that frees it, or undefined if it is taken. */
  lock(key: string, ttlMs: number): MaybePromise<(() => MaybePromise<void>) | undefined>;
  /** Atomically records a nonce for `ttlMs`. False if it is spent already; rejects if it cannot be recorded. */
  spendNonce(key: string, ttlMs: number): Promise<boolean>;
}

/** The app's `MvcStore`. */
export const MVC_STORE = Symbol.for('nestjs-mvc-kit:store');
