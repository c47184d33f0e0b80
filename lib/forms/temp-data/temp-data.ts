import { inspect } from 'node:util';
import { isPlainObject } from '../../core/plain-object.js';

/** What a redirect leaves for the same browser's next page. The values are kept as JSON. */
export type TempData = Readonly<Record<string, unknown>>;

/** Temp data as a session or a cookie holds it. */
export interface StoredTempData {
  readonly values: TempData;
  /** In milliseconds since 1970. */
  readonly expires: number;
}

/** A notice that no page has shown by then would only confuse. */
export const LIFETIME_SECONDS = 300;

/** Throws unless it is an object of values, or undefined. `maker` names the caller in the error. */
export function checkedTempData(maker: string, tempData: TempData | undefined): TempData | undefined {
  if (tempData === undefined || isPlainObject(tempData)) return tempData;
  throw new TypeError(`${maker}: give tempData as an object of values, not ${inspect(tempData)}.`);
}
