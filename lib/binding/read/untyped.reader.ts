import { isPlainObject } from '../../core/plain-object.js';
import { UndecodableText } from '../../platform/body/form-entry.js';
import type { Input } from '../input/input.js';
import type { FieldPath } from './field-path.js';
import type { ReadContext } from './read-context.js';
import { hasMarkup, NO_MARKUP } from './scalar.reader.js';
import { isBlank } from './structured-input.js';

// class-transformer drops these too: they turn a later deep merge into prototype pollution.
export const UNSAFE_KEYS = new Set(['__proto__', 'constructor']);

export function readUntyped(input: Input, path: FieldPath, context: ReadContext): unknown {
  const raw = input.raw();
  const isNull =
    input.format === 'text' && context.scope.emptyStringToNull && typeof raw === 'string' && isBlank(input);
  return isNull ? null : safeCopy(raw, path, context);
}

/** Copies plain data, holding it to the same limits and markup rule as typed data. */
export function safeCopy(value: unknown, path: FieldPath, context: ReadContext, depth = path.depth): unknown {
  const { scope } = context;
  if (value instanceof UndecodableText) return context.refuse(path, `is not valid ${value.charset} text`);
  if (typeof value === 'string' && context.refusesMarkup && hasMarkup(value))
    return context.refuse(path, NO_MARKUP);
  if (!Array.isArray(value) && !isPlainObject(value)) return value;

  scope.checkDepth(depth + 1, path);
  const copy = (item: unknown, label: string | number): unknown => {
    scope.countValue();
    if (typeof label === 'string') {
      scope.checkKeyLength(label, path);
      if (context.refusesMarkup && hasMarkup(label)) context.refuse(path, NO_MARKUP);
    }
    const copied = safeCopy(item, path.item(label), context, depth + 1);
    return typeof copied === 'symbol' ? undefined : copied;
  };
  if (Array.isArray(value)) {
    scope.checkItemCount(value.length, path);
    return value.map(copy);
  }
  const entries = Object.entries(value).filter(([key]) => !UNSAFE_KEYS.has(key));
  scope.checkItemCount(entries.length, path);
  return Object.fromEntries(entries.map(([key, item]) => [key, copy(item, key)]));
}
