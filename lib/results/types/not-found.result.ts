import { ActionResult } from './action-result.js';

/** A 404. */
export class NotFoundResult extends ActionResult {
  readonly kind = 'notFound';
  readonly status = 404;

  /** @internal */
  constructor(readonly message: string | undefined) {
    super();
  }
}

/**
 * Answers as a thrown `NotFoundException` would: through the app's filters, a status page or Nest's JSON. The
 * default message is "Not Found".
 *
 * @example
 * ```ts
 * function show(order: object | undefined): ActionResult {
 *   return order ? view('orders/show', order) : notFound('There is no such order');
 * }
 * ```
 */
export function notFound(message?: string): NotFoundResult {
  return new NotFoundResult(message);
}
