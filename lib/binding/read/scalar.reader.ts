import { quote } from '../../core/invalid-input.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { JsonPart, UndecodableText } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import type { Input } from '../input/input.js';
import type { ScalarPlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import type { RequestBinding } from './request-binding.js';

// What a browser would take for the start of a tag, a comment or a character reference.
const MARKUP = /<[a-z!/?]|&#/i;

export const NO_MARKUP = 'must not contain markup';

export function hasMarkup(text: string): boolean {
  return MARKUP.test(text);
}

export function readScalar(
  plan: ScalarPlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  const result = convertScalar(plan, input.value, input, binding);
  return result instanceof Refusal ? binding.refuse(path, result.reason) : result;
}

/**
 * Gives the value, null for a blank, undefined if there is none, or a `Refusal`. Records nothing.
 * `input` says how `sent` is written.
 */
export function convertScalar(
  plan: ScalarPlan,
  sent: unknown,
  input: Input,
  binding: RequestBinding,
): unknown {
  const { type } = plan;
  if (sent === undefined || sent === null) return sent;
  if (typeof sent === 'object') {
    if (sent instanceof UndecodableText) return new Refusal(`is not valid ${sent.charset} text`);
    if (sent instanceof JsonPart) sent = sent.text;
  }

  if (typeof sent === 'string' && type.name === 'string') {
    if (binding.refusesMarkup && hasMarkup(sent)) return new Refusal(NO_MARKUP);
    return input.format === 'text' && binding.emptyStringToNull && sent.trim() === '' ? null : sent;
  }

  const conventions = binding.conventionsFor(input);
  let result: unknown;
  if (
    typeof sent === 'string' &&
    (input.format !== 'json' || plan.acceptsJsonText || binding.acceptsJsonText)
  ) {
    const text = sent.trim();
    if (text === '') return null;
    // A space at either end of Base64 in a URL was a plus, and dropping it would change the bytes.
    result = type.fromText(type.name === 'bytes' && input.format === 'text' ? sent : text, conventions);
  } else {
    result = type.fromJson(sent, conventions);
  }
  if (result !== undefined && !(result instanceof Refusal)) return result;
  return new Refusal(`${result?.reason ?? `must be ${type.expected}`}, but ${describe(sent)} was sent`);
}

/** A client's value, in words fit for an error. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof FormFile) return 'a file';
  if (value instanceof UndecodableText) return 'undecodable text';
  return Array.isArray(value) ? 'a list' : 'an object';
}
