import { setImmediate as nextTurn } from 'node:timers/promises';
import { Inject, Injectable, Logger } from '@nestjs/common';
import { isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import { withDeadline } from '../../stores/deadline.js';
import { MVC_STORE, type MvcStore, type MvcStoreEntryOptions } from '../../stores/mvc-store.js';
import { CacheSettings } from '../cache-settings.js';

/** What a call gives when the store failed or took too long. */
export const UNAVAILABLE = Symbol('unavailable');

type Attempt<T> = MaybePromise<T | typeof UNAVAILABLE>;
type Access = 'read' | 'write';

/** The store as the cache uses it: quick to give up, and with one line in the log for an outage. */
@Injectable()
export class GuardedStore {
  private readonly logger = new Logger('OutputCache');
  /** What has failed and not worked since. A full or read-only store fails only writes. */
  private failing?: Access;
  private isProbing = false;
  private readonly writes = new Set<Promise<unknown>>();

  constructor(
    @Inject(MVC_STORE) private readonly store: MvcStore,
    private readonly settings: CacheSettings,
  ) {}

  /** Start-up does not wait for the store, and a failure here shows again when the store is first used. */
  beginWatching(): void {
    const watch = async (): Promise<void> => this.store.watch?.([]);
    if (this.settings.enabled) watch().catch(() => undefined);
  }

  get(key: string): Attempt<Buffer | undefined> {
    const read = (): Attempt<Buffer | undefined> => this.attempt('read', () => this.store.get(key));
    if (this.failing !== 'read') return read();
    // During an outage one request at a time asks, so the rest neither wait nor pile up in a client's queue.
    if (this.isProbing) return UNAVAILABLE;
    this.isProbing = true;
    return Promise.resolve(read()).finally(() => (this.isProbing = false));
  }

  async set(key: string, value: Buffer, options: MvcStoreEntryOptions): Promise<void> {
    const result = await this.tracked(() => this.store.set(key, value, options));
    if (result !== UNAVAILABLE && this.failing === 'write') this.failing = undefined;
  }

  async watch(tags: readonly string[]): Promise<void> {
    if (tags.length > 0 && this.store.watch) await this.attempt('write', () => this.store.watch?.(tags));
  }

  /** Waits until no value is being stored and no lock is being freed. */
  async finishWrites(): Promise<void> {
    while (this.writes.size > 0) {
      await Promise.all(this.writes);
      // The end of a write frees its lock, which is another write.
      await nextTurn();
    }
  }

  /** Gives the function that frees the lock, or undefined if it is taken. With no answer, the caller goes ahead. */
  async lock(key: string): Promise<(() => void) | undefined> {
    let locking: ReturnType<MvcStore['lock']>;
    const free = (): void => void this.tracked(async () => (await locking)?.());
    const result = await this.attempt(
      'write',
      () => (locking = this.store.lock(key, this.settings.lockTimeoutMs)),
    );
    // `free` waits for the answer, so it also frees a lock that is granted after the deadline.
    return result === undefined ? undefined : free;
  }

  private tracked(write: () => MaybePromise<void>): Attempt<void> {
    const result = this.attempt('write', write);
    if (!isPromiseLike(result)) return result;
    this.writes.add(result);
    return result.finally(() => this.writes.delete(result));
  }

  private attempt<T>(access: Access, call: () => MaybePromise<T>): Attempt<T> {
    try {
      const result = call();
      if (!isPromiseLike(result)) return this.succeed(access, result);
      return withDeadline(result, this.settings.storeTimeoutMs, 'The store').then(
        (value) => this.succeed(access, value),
        (error: unknown) => this.fail(access, error),
      );
    } catch (error) {
      return this.fail(access, error);
    }
  }

  private succeed<T>(access: Access, value: T): T {
    if (access === 'read' && this.failing === 'read') this.failing = undefined;
    return value;
  }

  private fail(access: Access, error: unknown): typeof UNAVAILABLE {
    if (!this.failing)
      this.logger.warn(`Cannot ${access} the store, so handlers answer until it is back. ${String(error)}`);
    if (this.failing !== 'read') this.failing = access;
    return UNAVAILABLE;
  }
}
