import { checkValueCount } from '../../core/counts.js';
import { invalidField, quote } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import type { FormFile } from './form-file.js';

/** A value whose bytes are not text in the form's charset. It is an error only if something binds it. */
export class UndecodableText {
  constructor(readonly charset: string) {}
}

/** A multipart field that is labelled as JSON. */
export class JsonPart {
  constructor(readonly text: string) {}
}

export type FormValue = string | FormFile | JsonPart | UndecodableText;

/**
 * One `key=value` of a query or form, with the key as it was sent. A multipart part that has a type or binary
 * content but no file name may be meant as text or as a file, so it is offered as both.
 */
export type FormEntry = readonly [key: string, value: FormValue, asFile?: FormFile];

/** The text of a value, if it is text. */
export function textOf(value: FormValue): string | undefined {
  if (typeof value === 'string') return value;
  return value instanceof JsonPart ? value.text : undefined;
}

export function addEntry(entries: FormEntry[], entry: FormEntry, limits: Limits): void {
  const key = entry[0];
  checkValueCount(entries.length + 1, limits);
  if (key.length > limits.keyLength) {
    throw invalidField('', `The key ${quote(key)} is longer than ${limits.keyLength} characters`);
  }
  entries.push(entry);
}
