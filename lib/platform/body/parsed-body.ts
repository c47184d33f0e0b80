import qs from 'qs';
import { type FormEntry, textOf } from './form-entry.js';

export type FormShaper = (fields: Record<string, string | string[]>) => object;

/** What Nest's Fastify parser makes of a form. */
export const flatForm: FormShaper = (fields) => fields;

/** What Nest's Express parser makes of a form. It takes 1,000 fields, so no index was ever higher. */
export const nestedForm: FormShaper = (fields) =>
  qs.parse(fields as Record<string, string>, { depth: 32, arrayLimit: 1000 });

/** Fills `request.body` for `@Body()`, Passport and CSRF middleware, paying for it only if one of them looks. */
export function exposeForm(request: object, entries: () => readonly FormEntry[], shape: FormShaper): void {
  const settle = (value: unknown): unknown => {
    Object.defineProperty(request, 'body', { value, writable: true, enumerable: true, configurable: true });
    return value;
  };
  Object.defineProperty(request, 'body', {
    get: () => settle(shape(groupByKey(entries()))),
    set: settle,
    enumerable: true,
    configurable: true,
  });
}

function groupByKey(entries: readonly FormEntry[]): Record<string, string | string[]> {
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
