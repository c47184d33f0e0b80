interface Sighting {
  readonly version: string;
  readonly seenAt: number;
  readonly changedAt: number;
}

const GENERATION_SIZE = 10_000;

/**
 * The versions that this instance last saw its tags have. Release 0.1.0 does not write the eviction log, so if Redis
 * loses a tag that it evicted, a version that has changed is the only trace. All times are by Redis's clock.
 */
export class TagHistory {
  private recent = new Map<string, Sighting>();
  private older = new Map<string, Sighting>();

  /** Notes a version, and gives the last time at which the tag was seen with another one, or 0. */
  observe(tag: string, version: string, now: number): number {
    const last = this.recent.get(tag) ?? this.older.get(tag);
    const changedAt = !last ? 0 : last.version === version ? last.changedAt : last.seenAt;
    if (this.recent.size >= GENERATION_SIZE) [this.older, this.recent] = [this.recent, new Map()];
    this.recent.set(tag, { version, seenAt: now, changedAt });
    return changedAt;
  }
}
