import { inspect } from 'node:util';
import type { Type } from '@nestjs/common';
import { checkedTempData, type TempData } from '../../forms/temp-data/temp-data.js';
import { type ActionName, type UrlValues, withQuery } from '../../forms/urls/url-values.js';
import { ActionResult, checkedText } from './action-result.js';

/** Options of `redirectToAction`. */
export interface RedirectToActionOptions {
  /** 301, 302, 303, 307 or 308. Default 302. */
  status?: number;
  /** Values for this browser's next page, such as a notice. They are kept as JSON, and shown once. */
  tempData?: TempData;
}

/** Options of `redirect`. */
export interface RedirectOptions extends RedirectToActionOptions {
  /** Added to the URL, encoded. This is the place for a user's text. Null and undefined are left out. */
  query?: UrlValues;
}

const STATUSES = [301, 302, 303, 307, 308];

/** A redirect. */
export class RedirectResult extends ActionResult {
  readonly kind = 'redirect';
  /** Absent unless it was given. */
  declare readonly tempData?: TempData;

  /** @internal */
  constructor(
    readonly url: string,
    readonly status: number,
    tempData?: TempData,
  ) {
    super();
    if (tempData) this.tempData = tempData;
  }
}

/** A redirect to an action. It becomes a `RedirectResult` before any interceptor sees it. */
export class RedirectToActionResult extends ActionResult {
  readonly kind = 'redirectToAction';

  /** @internal */
  constructor(
    readonly controller: Type,
    readonly method: string,
    readonly values: UrlValues,
    readonly status: number,
    readonly tempData: TempData | undefined,
  ) {
    super();
  }
}

/**
 * Redirects to the URL, with a 302 by default. The URL is trusted: it may name any site. The second argument may
 * be just the status.
 *
 * @example
 * ```ts
 * redirect('/orders', { status: 303, query: { page: 2 }, tempData: { notice: 'Saved' } });
 * ```
 */
export function redirect(url: string, options: number | RedirectOptions = {}): RedirectResult {
  const maker = 'redirect()';
  const { status, query, tempData }: RedirectOptions =
    typeof options === 'number' ? { status: options } : options;
  checkedText(maker, 'a URL', url);
  return new RedirectResult(
    query ? withQuery(url, Object.entries(query)) : url,
    redirectStatus(maker, status),
    checkedTempData(maker, tempData),
  );
}

/**
 * Redirects to an action, with a 302 by default. `values` fill its route, and the rest become the query. A
 * parameter of the controller's own path defaults to the current request's. `options` may be just the status.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get(':id')
 *   show(@FromRoute('id') id: string) {
 *     return view('orders/show', { id });
 *   }
 *
 *   @Post()
 *   create() {
 *     return redirectToAction(OrdersController, 'show', { id: 7 }, { tempData: { notice: 'Saved' } }); // /orders/7
 *   }
 * }
 * ```
 */
export function redirectToAction<Controller extends object>(
  controller: Type<Controller>,
  method: ActionName<Controller>,
  values: UrlValues = {},
  options: number | RedirectToActionOptions = {},
): RedirectToActionResult {
  const maker = 'redirectToAction()';
  const { status, tempData }: RedirectToActionOptions =
    typeof options === 'number' ? { status: options } : options;
  return new RedirectToActionResult(
    controller,
    method,
    values,
    redirectStatus(maker, status),
    checkedTempData(maker, tempData),
  );
}

function redirectStatus(maker: string, status = 302): number {
  if (STATUSES.includes(status)) return status;
  throw new RangeError(`${maker}: give one of the statuses ${STATUSES.join(', ')}, not ${inspect(status)}.`);
}
