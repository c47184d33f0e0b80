import { Observable } from 'rxjs';

/**
 * `concatMap` for the values that `replace` gives a promise for, while the others pass at once. RxJS's own
 * operator would cost a subscription for each value.
 */
export function replaceSome(
  source: Observable<unknown>,
  replace: (value: unknown) => Promise<unknown> | undefined,
): Observable<unknown> {
  return new Observable((subscriber) => {
    let queue: Promise<void> | undefined;
    const inTurn = (step: () => void): void => void (queue ? queue.then(step) : step());
    return source.subscribe({
      next(value): void {
        const replacement = replace(value);
        if (!replacement && !queue) return subscriber.next(value);
        queue = Promise.all([replacement ?? value, queue]).then(
          ([ready]) => subscriber.next(ready),
          (error: unknown) => subscriber.error(error),
        );
      },
      error: (error: unknown) => inTurn(() => subscriber.error(error)),
      complete: () => inTurn(() => subscriber.complete()),
    });
  });
}
