const RECORD_OVERHEAD = 128;

/** When tags were last evicted, in bounded memory, so that a value which was being made meanwhile is refused. */
export class EvictionLog {
  bytes = 0;

  /** Oldest first. */
  private readonly times = new Map<string, number>();
  /** Any tag may have been evicted up to this time. */
  private forgottenUntil = -Infinity;

  constructor(private readonly maxBytes: number) {}

  record(tag: string): void {
    if (!this.times.delete(tag)) this.bytes += bytesOf(tag);
    this.times.set(tag, performance.now());
    if (this.bytes > this.maxBytes) this.forgetOlderHalf();
  }

  hasAnySince(tags: readonly string[], time: number): boolean {
    return tags.some((tag) => (this.times.get(tag) ?? this.forgottenUntil) >= time);
  }

  private forgetOlderHalf(): void {
    for (const [tag, time] of this.times) {
      if (this.bytes <= this.maxBytes / 2) return;
      this.times.delete(tag);
      this.bytes -= bytesOf(tag);
      this.forgottenUntil = time;
    }
  }
}

function bytesOf(tag: string): number {
  return RECORD_OVERHEAD + 2 * tag.length;
}
