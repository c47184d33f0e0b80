import { digestOf } from '../digest.js';

/** The memory that one nonce takes: its digest, and a slot each in the set and in a batch. */
const NONCE_BYTES = 128;
const TICK_MS = 100;

/** Spent nonces. Each is kept for its whole time, so when there is no room the new one is refused. */
export class NonceSet {
  private readonly spent = new Set<string>();
  private readonly batchesByExpiry = new Map<number, string[]>();
  private sweptTick = 0;

  constructor(private readonly maxBytes: number) {}

  spend(key: string, ttlMs: number): boolean {
    // The wall clock, as for a request's timestamp: if it is set back, both stay valid for longer.
    const now = Date.now();
    this.sweep(Math.floor(now / TICK_MS));
    const nonce = digestOf(key);
    if (this.spent.has(nonce)) return false;
    if ((this.spent.size + 1) * NONCE_BYTES > this.maxBytes) {
      throw new Error(`MvcMemoryStore has no room for another nonce: maxNonceBytes is ${this.maxBytes}`);
    }
    this.spent.add(nonce);
    const expiry = Math.floor((now + ttlMs) / TICK_MS) + 1;
    const batch = this.batchesByExpiry.get(expiry);
    if (batch) batch.push(nonce);
    else this.batchesByExpiry.set(expiry, [nonce]);
    return true;
  }

  private sweep(tick: number): void {
    if (tick === this.sweptTick) return;
    this.sweptTick = tick;
    for (const [expiry, batch] of this.batchesByExpiry) {
      if (expiry > tick) continue;
      for (const nonce of batch) this.spent.delete(nonce);
      this.batchesByExpiry.delete(expiry);
    }
  }
}
