import { isPlainObject } from '../core/plain-object.js';

export const MAX_DEPTH = 64;

/**
 * Whether a value is what a JSON or query parser ordinarily gives. Each version of `ValidationPipe` has its own
 * treatment of the rest: prototype keys, sparse arrays, bytes, and numbered keys, which may become a sparse array.
 */
export function isPlainData(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'function';
  if (depth > MAX_DEPTH) return false;
  if (Array.isArray(value)) {
    for (const item of value) if (item === undefined || !isPlainData(item, depth + 1)) return false;
    return true;
  }
  if (!isPlainObject(value)) return false;
  for (const key in value) if (isOddKey(key) || !isPlainData(value[key], depth + 1)) return false;
  return true;
}

export function isOddKey(key: string): boolean {
  const code = key.charCodeAt(0);
  return (
    (code >= 0x30 && code <= 0x39) || key === 'constructor' || key === 'prototype' || key === '__proto__'
  );
}

/** Whether a transformed value may hold bytes or a sparse array, which newer versions of `ValidationPipe` look for. */
export function mayHoldBytesOrGaps(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  if (depth > MAX_DEPTH || ArrayBuffer.isView(value)) return true;
  if (Array.isArray(value)) {
    for (const item of value) if (item === undefined || mayHoldBytesOrGaps(item, depth + 1)) return true;
    return false;
  }
  if (value instanceof ArrayBuffer || value instanceof Set || value instanceof Map) return true;
  for (const key in value)
    if (mayHoldBytesOrGaps((value as Record<string, unknown>)[key], depth + 1)) return true;
  return false;
}
