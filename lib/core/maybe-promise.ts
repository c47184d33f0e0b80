/** A value, or a promise of one. */
export type MaybePromise<T> = T | Promise<T>;

export function isPromiseLike<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as Partial<PromiseLike<T>> | null | undefined)?.then === 'function';
}

/** `then` that stays synchronous for a plain value, so that a request with nothing to wait for never yields. */
export function andThen<T, R>(
  value: T | PromiseLike<T>,
  next: (value: T) => MaybePromise<R>,
): MaybePromise<R> {
  return isPromiseLike(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Runs `step` on each item in order, waiting only for the steps that return a promise. */
export function inSequence<T>(
  items: readonly T[],
  step: (item: T) => unknown,
  start = 0,
): MaybePromise<void> {
  for (let index = start; index < items.length; index++) {
    const result = step(items[index] as T);
    if (isPromiseLike(result)) return Promise.resolve(result).then(() => inSequence(items, step, index + 1));
  }
}
