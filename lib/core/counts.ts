import { invalidField } from './invalid-input.js';
import type { Limits } from './limits.js';

export function checkValueCount(count: number, { values }: Limits): void {
  if (count > values) throw invalidField('', `The request has more than ${values} values`);
}

/** Nesting lets a few values make any number of objects and lists. Two for each value leaves real data room. */
export function checkObjectCount(count: number, { values }: Limits): void {
  if (count > values * 2) throw invalidField('', `The request has more than ${values * 2} objects and lists`);
}

/** A key is split into its segments, which take many times its size. */
export function checkKeyCharacters(count: number, { bodyBytes }: Limits): void {
  if (count > bodyBytes) throw invalidField('', `The keys have more than ${bodyBytes} characters in all`);
}
