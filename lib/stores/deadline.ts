/** Settles as `work` does, or rejects once `timeoutMs` have passed. `who` is named in that error. */
export function withDeadline<T>(work: PromiseLike<T>, timeoutMs: number, who: string): Promise<T> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => reject(new Error(`${who} did not answer within ${timeoutMs} ms`));
    // Timers run before sockets are read, so after a busy spell the answer may be waiting already.
    const timer = setTimeout(() => setImmediate(giveUp), timeoutMs);
    void Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}
