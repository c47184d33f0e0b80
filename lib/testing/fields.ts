import { types } from 'node:util';
import { FormFile } from '../platform/body/form-file.js';
import type { TestFields } from './test-request.js';

export type TestField = [key: string, value: string | Blob | FormFile];

/** The keys and values that a browser would send. */
export function fieldsOf(fields: TestFields = {}): TestField[] {
  const pairs = typeof fields === 'string' ? new URLSearchParams(fields) : fields;
  return entriesOf(pairs).flatMap(([key, value]) => flatten(String(key), value));
}

export function isTextField(field: TestField): field is [string, string] {
  return typeof field[1] === 'string';
}

/** Text stays as it was written, so that a test can send a malformed query or form. */
export function urlEncoded(fields: TestFields = {}): string {
  if (typeof fields === 'string') return fields.replace(/^\?/, '');
  const all = fieldsOf(fields);
  if (!all.every(isTextField)) throw new TypeError('A query cannot carry a file. Send it in form.');
  return new URLSearchParams(all).toString();
}

function flatten(key: string, value: unknown): TestField[] {
  if (value === undefined) return [];
  if (isSingle(value)) return [[key, singleValue(value)]];
  if (Array.isArray(value) || types.isSet(value)) {
    const items = [...(value as Iterable<unknown>)];
    const isFlat = items.every(isSingle);
    return items.flatMap((item, index) => flatten(isFlat ? key : `${key}[${index}]`, item));
  }
  return entriesOf(value as object).flatMap(([name, inner]) => flatten(`${key}[${String(name)}]`, inner));
}

function isSingle(value: unknown): boolean {
  return typeof value !== 'object' || value === null || types.isDate(value) || isFile(value);
}

function isFile(value: unknown): value is Blob | FormFile {
  return value instanceof Blob || value instanceof FormFile;
}

function singleValue(value: unknown): TestField[1] {
  if (isFile(value)) return value;
  return types.isDate(value) ? value.toISOString() : String(value ?? '');
}

function entriesOf(value: object): [unknown, unknown][] {
  return Symbol.iterator in value ? [...(value as Iterable<[unknown, unknown]>)] : Object.entries(value);
}
