import type { MvcRequest } from '../../core/mvc-request.js';
import { type FormEntry, type FormValue, JsonPart, textOf } from '../../platform/body/form-entry.js';
import type { FormFile } from '../../platform/body/form-file.js';
import type { ProvidedValues } from '../contracts/value-provider.js';
import { splitKey } from '../plan/keys.js';

/** One `key=value` of a route, query, form, header or cookie. */
export interface Field {
  readonly key: string;
  readonly segments: readonly string[];
  readonly value: FormValue;
  readonly asFile?: FormFile;
  readonly source: FieldSource;
}

export interface FieldSource {
  readonly isCultured: boolean;
  /** Whether commas separate a list, as they do in headers. */
  readonly splitsLists: boolean;
  /** The part of the request, such as `query` or `header`. */
  readonly name: string;
}

export function toFields(entries: readonly FormEntry[], name: string): Field[] {
  const source = { name, isCultured: false, splitsLists: name === 'header' };
  return entries.map((entry) => fieldOf(entry, source));
}

/** A form follows the culture, but for the fields that it lists under `__Invariant`, as number inputs need. */
export function formFields(entries: readonly FormEntry[]): Field[] {
  const cultured = { name: 'form', isCultured: true, splitsLists: false };
  const invariant = { ...cultured, isCultured: false };
  const listed = new Set(
    entries.filter(([key]) => key === '__Invariant').map(([, value]) => textOf(value)?.toLowerCase()),
  );
  return entries.map((entry) =>
    fieldOf(entry, listed.size > 0 && listed.has(entry[0].toLowerCase()) ? invariant : cultured),
  );
}

function fieldOf([key, value, asFile]: FormEntry, source: FieldSource): Field {
  // axios marks a field that holds JSON by ending its name with braces.
  if (key.endsWith('{}') && typeof value === 'string')
    return { key, segments: splitKey(key.slice(0, -2)), value: new JsonPart(value), asFile, source };
  return { key, segments: splitKey(key), value, asFile, source };
}

export function entriesOf(values: ProvidedValues): FormEntry[] {
  return Object.entries(values).flatMap(([key, value]) =>
    [value ?? []].flat().map((one) => [key, String(one)] as const),
  );
}

export function routeEntries({ params }: MvcRequest): FormEntry[] {
  const entries: FormEntry[] = [];
  for (const key of Object.keys(params)) {
    const value = params[key];
    // Express splits a wildcard at its slashes, and Fastify does not.
    if (value !== undefined) entries.push([key, Array.isArray(value) ? value.join('/') : String(value)]);
  }
  return entries;
}

export function cookieEntries({ headers }: MvcRequest): FormEntry[] {
  return (headers.cookie ?? '').split(';').flatMap((pair) => {
    const equals = pair.indexOf('=');
    if (equals < 0) return [];
    const value = pair.slice(equals + 1).trim();
    return [[pair.slice(0, equals).trim(), decodeCookie(value.replace(/^"(.*)"$/, '$1'))] as const];
  });
}

/** Nothing obliges a cookie to be percent-encoded, so one that does not decode is taken as it stands. */
function decodeCookie(value: string): string {
  try {
    return decodeURIComponent(value);
  } catch {
    return value;
  }
}
