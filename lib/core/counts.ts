import { invalidField } from './invalid-input.js';
import type { Limits } from './limits.js';

export function checkValueCount(count: number, { values }: Limits): void {
  if (count > values) throw invalidField('', `The request has more than ${values} values`);
}

/**
 * Limits objects and lists, because deep keys can make many from few values. Twice `limits.values` is ample for real
 * data.
 */
export function checkObjectCount(count: number, { values }: Limits): void {
  if (count > values * 2) throw invalidField('', `The request has more than ${values * 2} objects and lists`);
}

/** Limits the total length of keys, because a key that is split into segments takes many times its size in memory. */
export function checkKeyCharacters(count: number, { bodyBytes }: Limits): void {
  if (count > bodyBytes) throw invalidField('', `The keys have more than ${bodyBytes} characters in all`);
}
