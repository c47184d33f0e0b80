import { ActionMarks } from '../../core/action-marks.js';
import type { PerRequest } from '../../core/mvc-request.js';

/** Options of `@AjaxOnly`. */
export interface AjaxOnlyOptions {
  /** Where to send other requests, in place of the 404: a URL, or a function of the request. */
  redirectTo?: PerRequest<string>;
}

export const ajaxOnlyMarks = new ActionMarks<AjaxOnlyOptions>('ajax-only');

/**
 * Lets only ajax requests through. Others get a 404 by default, or a 302 to `redirectTo`. It is no security
 * measure: anyone can send the header.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get('rows')
 *   @AjaxOnly({ redirectTo: '/orders' })
 *   rows() {
 *     return partialView('orders/rows');
 *   }
 * }
 * ```
 */
export function AjaxOnly(options: AjaxOnlyOptions = {}): ClassDecorator & MethodDecorator {
  return ajaxOnlyMarks.decorator(options);
}
