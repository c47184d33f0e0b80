import type { Culture } from './culture.js';

/** Why a value does not convert. It completes a sentence that starts with the field's name. */
export class Refusal {
  constructor(readonly reason: string) {}
}

/** How one request's numbers and times are written. */
export interface TextConventions {
  readonly culture?: Culture;
  readonly timeZone: string;
}

export type ScalarName =
  | 'string'
  | 'number'
  | 'int'
  | 'bigint'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'dateOnly'
  | 'timeOnly'
  | 'uuid'
  | 'bytes'
  | 'enum'
  | 'file'
  | 'xml';

/** A type that binds from a single value. */
export interface ScalarType {
  readonly name: ScalarName;
  /** Completes "must be": `an integer`. */
  readonly expected: string;
  /** For an enum, what it may be. */
  readonly values?: readonly (string | number)[];
  /** Gives the value, a `Refusal` with a particular reason, or undefined for "not of this type". */
  fromText(text: string, conventions: TextConventions): unknown;
  /** The same for a value that JSON has already typed. */
  fromJson(value: unknown, conventions: TextConventions): unknown;
}
