import { types } from 'node:util';
import { Refusal } from '../../models/types/scalar-type.js';

/** A simple value as XML Schema spells it, or undefined for one that has parts. */
export function simpleText(value: unknown): string | Refusal | undefined {
  if (typeof value === 'number') return String(value).replace('Infinity', 'INF');
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint')
    return String(value);
  if (types.isDate(value)) {
    return Number.isNaN(value.getTime()) ? new Refusal('the date is invalid') : value.toISOString();
  }
  return types.isUint8Array(value) ? Buffer.from(value).toString('base64') : undefined;
}

/** The same for an attribute or an element's own text, where a list is separated by spaces. */
export function inlineText(value: unknown): string | Refusal {
  if (!isList(value))
    return simpleText(value) ?? new Refusal('only a simple value, or a list of them, fits here');
  const texts = Array.from(value, simpleText);
  return texts.every((text) => typeof text === 'string' && /^[^ \t\r\n]+$/.test(text))
    ? texts.join(' ')
    : new Refusal('spaces separate the items here, so each must be a simple value that has none');
}

export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || types.isSet(value);
}
