import { isPlainObject } from '../../core/plain-object.js';
import { type FormEntry, textOf } from './form-entry.js';

/** Makes `request.body` from a form's fields, as the platform's own parser would. */
export type FormShaper = (fields: Record<string, string | string[]>) => object;

/** What Nest's Fastify parser makes of a form. */
export const flatForm: FormShaper = (fields) => fields;

export function groupByKey(entries: readonly FormEntry[]): Record<string, string | string[]> {
  const fields = Object.create(null) as Record<string, string | string[]>;
  for (const [key, value] of entries) {
    const text = textOf(value);
    if (text === undefined || key === '__proto__') continue;
    const earlier = fields[key];
    if (Array.isArray(earlier)) earlier.push(text);
    else fields[key] = earlier === undefined ? text : [earlier, text];
  }
  return fields;
}

/** Writes a form out again from what a parser made of it. For a host that parsed it before we could see its bytes. */
export function encodeParsedForm(fields: Record<string, unknown>): Buffer {
  const pairs = new URLSearchParams();
  const add = (key: string, value: unknown): void => {
    if (Array.isArray(value))
      value.forEach((item, index) => add(typeof item === 'object' ? `${key}[${index}]` : key, item));
    else if (isPlainObject(value)) for (const name of Object.keys(value)) add(`${key}[${name}]`, value[name]);
    else pairs.append(key, String(value ?? ''));
  };
  for (const key of Object.keys(fields)) add(key, fields[key]);
  // The byte-order mark overrules whatever charset the form was sent in.
  return Buffer.from(`\ufeff${pairs}`);
}
