import { isPlainObject } from '../../core/plain-object.js';
import { UndecodableText } from '../../platform/body/form-entry.js';
import { type Input, isBlank } from '../input/input.js';
import type { FieldPath } from './field-path.js';
import type { RequestBinding } from './request-binding.js';
import { hasMarkup, NO_MARKUP } from './scalar.reader.js';

// class-transformer drops these too: they turn a later deep merge into prototype pollution.
export const UNSAFE_KEYS = new Set(['__proto__', 'constructor']);

export function readUntyped(input: Input, path: FieldPath, binding: RequestBinding): unknown {
  const raw = input.raw();
  const isNull =
    input.format === 'text' && binding.emptyStringToNull && typeof raw === 'string' && isBlank(input);
  return isNull ? null : safeCopy(raw, path, binding);
}

/** Copies plain data, holding it to the same limits and markup rule as typed data. */
export function safeCopy(
  value: unknown,
  path: FieldPath,
  binding: RequestBinding,
  depth = path.depth,
): unknown {
  if (value instanceof UndecodableText) return binding.refuse(path, `is not valid ${value.charset} text`);
  if (typeof value === 'string' && binding.refusesMarkup && hasMarkup(value))
    return binding.refuse(path, NO_MARKUP, undefined, value);
  if (!Array.isArray(value) && !isPlainObject(value)) return value;

  binding.checkDepth(depth + 1, path);
  const copy = (item: unknown, label: string | number): unknown => {
    binding.countValue();
    if (typeof label === 'string') {
      binding.checkKeyLength(label, path);
      if (binding.refusesMarkup && hasMarkup(label)) binding.refuse(path, NO_MARKUP);
    }
    const copied = safeCopy(item, path.item(label), binding, depth + 1);
    return typeof copied === 'symbol' ? undefined : copied;
  };
  if (Array.isArray(value)) {
    binding.checkItemCount(value.length, path);
    return value.map(copy);
  }
  const entries = Object.entries(value).filter(([key]) => !UNSAFE_KEYS.has(key));
  binding.checkItemCount(entries.length, path);
  return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, key)]));
}
