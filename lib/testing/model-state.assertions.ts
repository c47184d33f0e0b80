import { AssertionError } from 'node:assert';
import type { ModelState } from '../binding/contracts/model-state.js';
import { show } from './same-data.js';

/** Throws, listing the errors, unless there are none. */
export function assertValid(modelState: ModelState): void {
  if (!modelState.isValid) throw failure('no errors', modelState);
}

/** Throws unless there is an error: under this key, and containing this text or pattern, if they are given. */
export function assertInvalid(modelState: ModelState, key?: string, message: string | RegExp = ''): void {
  const messages = key === undefined ? Object.values(modelState.errors).flat() : modelState.errorsFor(key);
  const fits = (text: string): boolean =>
    typeof message === 'string' ? text.includes(message) : text.search(message) >= 0;
  if (messages.some(fits)) return;
  const where = key === undefined ? '' : ` for ${show(key)}`;
  throw failure(`an error${where}${message && ` with ${show(message)}`}`, modelState);
}

function failure(expected: string, { errors }: ModelState): Error {
  return new AssertionError({ message: `Expected ${expected}, but the errors are ${show(errors)}` });
}
