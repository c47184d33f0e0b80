interface Entry {
  readonly key: string;
  readonly value: Buffer;
  readonly tags: readonly string[];
  readonly expiresAt: number;
  readonly bytes: number;
  older?: Entry;
  newer?: Entry;
}

// What V8 and the allocator spend on an entry and on a tag's index, rounded up. bench/cache.bench.ts checks them.
const ENTRY_OVERHEAD = 640;
const TAG_OVERHEAD = 320;

/** The memory that an entry takes. */
export function bytesOfEntry(key: string, value: Buffer, tags: readonly string[]): number {
  const tagBytes = tags.reduce((sum, tag) => sum + TAG_OVERHEAD + 2 * tag.length, 0);
  return ENTRY_OVERHEAD + 2 * key.length + value.length + tagBytes;
}

/** Entries by key, by tag and in order of use. The order is a list, as a Map is slow to drop from the front. */
export class EntryTable {
  bytes = 0;

  private readonly byKey = new Map<string, Entry>();
  private readonly byTag = new Map<string, Set<Entry>>();
  private oldest?: Entry;
  private newest?: Entry;

  get(key: string): Buffer | undefined {
    const entry = this.byKey.get(key);
    if (!entry) return undefined;
    if (entry.expiresAt <= Date.now()) return void this.remove(entry);
    this.unlink(entry);
    this.append(entry);
    return entry.value;
  }

  set(key: string, given: Buffer, tags: readonly string[], expiresAt: number): void {
    const replaced = this.byKey.get(key);
    if (replaced) this.remove(replaced);
    // A small Buffer is a slice of a shared pool, and would keep all of it alive.
    const value = Buffer.allocUnsafeSlow(given.length);
    given.copy(value);
    const entry: Entry = { key, value, tags: [...tags], expiresAt, bytes: bytesOfEntry(key, value, tags) };
    this.byKey.set(key, entry);
    for (const tag of tags) this.byTag.set(tag, (this.byTag.get(tag) ?? new Set<Entry>()).add(entry));
    this.append(entry);
    this.bytes += entry.bytes;
  }

  removeTagged(tag: string): void {
    for (const entry of this.byTag.get(tag) ?? []) this.remove(entry);
  }

  /** Drops the entries that were used longest ago. */
  shrinkTo(bytes: number): void {
    while (this.oldest && this.bytes > bytes) this.remove(this.oldest);
  }

  private remove(entry: Entry): void {
    this.byKey.delete(entry.key);
    for (const tag of entry.tags) {
      const tagged = this.byTag.get(tag);
      if (tagged?.delete(entry) && tagged.size === 0) this.byTag.delete(tag);
    }
    this.unlink(entry);
    this.bytes -= entry.bytes;
  }

  private unlink({ older, newer }: Entry): void {
    if (older) older.newer = newer;
    else this.oldest = newer;
    if (newer) newer.older = older;
    else this.newest = older;
  }

  private append(entry: Entry): void {
    entry.older = this.newest;
    entry.newer = undefined;
    if (this.newest) this.newest.newer = entry;
    else this.oldest = entry;
    this.newest = entry;
  }
}
