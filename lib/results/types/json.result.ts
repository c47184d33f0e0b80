import { ActionResult, checkedStatus, type ResultOptions } from './action-result.js';

/** A value to send as JSON. */
export class JsonResult<Value = unknown> extends ActionResult {
  readonly kind = 'json';

  /** @internal */
  constructor(
    readonly value: Value,
    readonly status: number | undefined,
  ) {
    super();
  }

  /** @internal The same result for what the app's interceptors have made of the value. */
  withValue(value: unknown): JsonResult {
    return new JsonResult(value, this.status);
  }
}

/**
 * Sends JSON, as a 200 by default, even under `@Render`. The app's interceptors get the value, and `@Exclude` holds.
 *
 * @example
 * ```ts
 * json({ id: 7, total: 90 }, { status: 201 });
 * ```
 */
export function json<Value>(value: Value, options: ResultOptions = {}): JsonResult<Value> {
  return new JsonResult(value, checkedStatus('json()', options.status));
}
