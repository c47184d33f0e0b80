/** Relates this process's `performance.now()` to Redis's clock, so that instances need not agree on the time. */
export class RedisClock {
  /** A lower bound on how far Redis's clock is ahead. The quickest reply gives the tightest bound. */
  private offset = -Infinity;

  /** Notes a reply that has just arrived, in which Redis told its time. */
  observe(redisTime: number, sentAt: number): void {
    const [least, most] = [redisTime - performance.now(), redisTime - sentAt];
    // Beyond `most`, a clock has drifted or been set, or another server has taken over.
    this.offset = this.offset > most ? least : Math.max(this.offset, least);
  }

  /** The earliest that Redis's clock can have shown at a time of this process. */
  earliestAt(localTime: number): number {
    return localTime + this.offset;
  }
}
