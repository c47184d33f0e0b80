import { inspect } from 'node:util';

// Not `instanceof`, since an app may load both builds. Not a plain key either, which posted JSON could forge.
const BRAND = Symbol.for('nestjs-mvc-kit:action-result');

/** What every result takes. */
export interface ResultOptions {
  /** Default: that of `@HttpCode` or the one set on the response, and otherwise 200, for a POST too. */
  status?: number;
}

/** What a handler returns to say how to answer. It only describes the response, so a unit test can inspect it. */
export abstract class ActionResult {
  /** Which result this is. */
  abstract readonly kind:
    'view' | 'json' | 'xml' | 'content' | 'redirect' | 'redirectToAction' | 'notFound' | 'form';

  /** @internal */
  get [BRAND](): true {
    return true;
  }
}

/**
 * Whether the value is one of the results, such as a `view()` or a `redirect()`.
 *
 * @example
 * ```ts
 * isActionResult(redirect('/orders')); // true
 * ```
 */
export function isActionResult(value: unknown): value is ActionResult {
  return typeof value === 'object' && value !== null && BRAND in value;
}

export function checkedStatus(maker: string, status: number | undefined): number | undefined {
  if (status === undefined || (Number.isInteger(status) && status >= 200 && status <= 599)) return status;
  throw new RangeError(`${maker}: give a status from 200 to 599, not ${inspect(status)}.`);
}

export function checkedText(maker: string, what: string, text: string): string {
  if (typeof text === 'string' && text !== '') return text;
  throw new TypeError(`${maker}: give ${what}, not ${inspect(text)}.`);
}
