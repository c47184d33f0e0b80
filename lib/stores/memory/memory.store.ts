import type { MvcStore, MvcStoreEntryOptions } from '../mvc-store.js';
import { positiveOption } from '../positive-option.js';
import { bytesOfEntry, EntryTable } from './entry-table.js';
import { EvictionLog } from './eviction-log.js';
import { NonceSet } from './nonce-set.js';

/** Options of `MvcMemoryStore`. */
export interface MvcMemoryStoreOptions {
  /** Memory for cache entries, keys and tags included. The least recently used go first. Default 100 MiB. */
  maxBytes?: number;
  /** Memory for nonces, at 128 bytes each. When it is full, signed requests get 503. Default 32 MiB. */
  maxNonceBytes?: number;
}

const MIB = 1024 * 1024;
const EVICTION_LOG_SHARE = 1 / 16;

/** The default store: the memory of this process, bounded in bytes. */
export class MvcMemoryStore implements MvcStore {
  private readonly maxBytes: number;
  private readonly entries = new EntryTable();
  private readonly evictions: EvictionLog;
  private readonly nonces: NonceSet;
  private readonly locks = new Map<string, { expiresAt: number }>();

  constructor({ maxBytes = 100 * MIB, maxNonceBytes = 32 * MIB }: MvcMemoryStoreOptions = {}) {
    this.maxBytes = positiveOption('MvcMemoryStore, maxBytes', maxBytes);
    this.evictions = new EvictionLog(maxBytes * EVICTION_LOG_SHARE);
    this.nonces = new NonceSet(positiveOption('MvcMemoryStore, maxNonceBytes', maxNonceBytes));
  }

  /** How much of `maxBytes` is in use. */
  get bytes(): number {
    return this.entries.bytes + this.evictions.bytes;
  }

  get(key: string): Buffer | undefined {
    return this.entries.get(key);
  }

  set(key: string, value: Buffer, { ttlMs, tags, begunAt }: MvcStoreEntryOptions): void {
    const room = this.maxBytes - this.evictions.bytes;
    if (bytesOfEntry(key, value, tags) > room || this.evictions.hasAnySince(tags, begunAt)) return;
    this.entries.set(key, value, tags, Date.now() + ttlMs);
    this.entries.shrinkTo(room);
  }

  evict(tags: readonly string[]): void {
    for (const tag of tags) {
      this.entries.removeTagged(tag);
      this.evictions.record(tag);
    }
    this.entries.shrinkTo(this.maxBytes - this.evictions.bytes);
  }

  lock(key: string, ttlMs: number): (() => void) | undefined {
    const now = performance.now();
    if ((this.locks.get(key)?.expiresAt ?? 0) > now) return undefined;
    const lock = { expiresAt: now + ttlMs };
    this.locks.set(key, lock);
    return () => {
      if (this.locks.get(key) === lock) this.locks.delete(key);
    };
  }

  async spendNonce(key: string, ttlMs: number): Promise<boolean> {
    return this.nonces.spend(key, ttlMs);
  }
}
