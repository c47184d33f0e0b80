/** Where cache entries and nonces are kept. */
export interface MvcStore {
  /** Atomically records a nonce for `ttlMs`. False if it is spent already; rejects if it cannot be recorded. */
  spendNonce(key: string, ttlMs: number): Promise<boolean>;
}

/** The app's `MvcStore`. */
export const MVC_STORE = Symbol.for('nestjs-mvc-kit:store');
