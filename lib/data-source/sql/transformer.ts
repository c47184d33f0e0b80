import { isDeepStrictEqual, types } from 'node:util';
import type { ScalarType } from '../../models/types/scalar-type.js';
import { BOOLEAN, DATE, type Field, type FieldKind, NUMBER, TEXT } from '../fields/field.js';
import { exactNumber, numberTextOf } from '../query/numbers.js';
import type { Operand } from '../query/query.js';
import type { SqlColumn } from './sql-engine.js';

const ISO_TIME = /^\d{4}-\d\d-\d\dT/;

/** Values to try a transformer on, in ascending order. Some texts are hexadecimal, since some must be. */
const SAMPLES: Partial<Record<FieldKind, readonly Operand[]>> = {
  number: [1, 2, 7, 10, 12_345],
  text: ['12', 'Ab c ', 'ab12', 'f0'],
  boolean: [false, true],
  date: ['1999-12-31T23:59:58Z', '2024-02-01T10:20:30Z', '2024-10-20T01:02:03Z'].map((one) => new Date(one)),
};

/**
 * An app's conversion between what a column stores and what a row shows. SQL sees only the first, and a request
 * means the second, so this tries the conversion on samples to learn what SQL can still do with the column.
 */
export class Transformer {
  /** Set if rows show what is stored, though perhaps in a class of the app's own. */
  readonly changesNothing: boolean;

  constructor(
    private readonly convert: NonNullable<SqlColumn['transformer']>,
    private readonly kind: FieldKind,
    readonly storedKind: FieldKind,
  ) {
    const isKept = (sample: Operand): boolean =>
      isSame(this.show(sample), sample) && isSame(this.store(sample), sample);
    this.changesNothing = kind === storedKind && this.samples.every(isKept);
  }

  /** What the row of a stored value shows, as a plain value. Undefined if that is not of the field's kind. */
  show(stored: unknown): Operand | null | undefined {
    return ofKind(shownBy(this.convert, stored), this.kind);
  }

  /** The stored value whose row shows exactly this, if there is one. */
  store(value: Operand): unknown {
    const stored = this.storeRounded(value);
    // 1.1 * 100 is not quite 110.
    const tidied = typeof stored === 'number' ? Number(stored.toPrecision(15)) : stored;
    return [tidied, stored, value].find((one) => one !== undefined && isSame(this.show(one), value));
  }

  /** What saving this value would store. Its row may show a neighbour, as 2.26 for 2.255. */
  storeRounded(value: Operand): unknown {
    const stored = attempt(() => this.convert.to(value));
    if (Buffer.isBuffer(stored) || stored instanceof Uint8Array) return Buffer.from(stored);
    const plain = plainOf(stored) ?? undefined;
    return this.storedKind === 'number' ? (ofKind(plain, 'number') ?? undefined) : plain;
  }

  /** Whether `to` undoes `from`, so that a value which cannot be stored is one that no row shows. */
  get isReversible(): boolean {
    return this.changesNothing || this.samples.some((sample) => this.store(sample) !== undefined);
  }

  /** What SQL cannot do with the column. */
  get refusals(): Field['refusals'] {
    if (this.changesNothing) return undefined;
    const reason = (what: string): string =>
      `its transformer ${what}. Query a column that holds the value itself`;
    const [first = '', second = ''] = this.samples;
    const stored = this.samples.map((sample) => this.store(sample) as number);
    const isStable = [first, second].every((one) => isSame(this.storeRounded(one), this.storeRounded(one)));
    // As with `from: (text) => text.toUpperCase()` and a `to` that does nothing.
    const merges = this.samples.some((one) => {
      const shown = isSame(this.storeRounded(one), one) ? this.show(one) : undefined;
      return shown !== undefined && shown !== null && !isSame(this.store(shown), one);
    });
    const keepsOrder =
      this.kind !== 'text' &&
      this.storedKind !== 'unknown' &&
      stored.every((one, index) => one !== undefined && (index === 0 || one > (stored[index - 1] as number)));
    const rates = stored.map((one, index) => Number(one) / Number(this.samples[index]));
    const isProportional = this.storedKind === 'number' && rates.every((rate) => isSame(rate, rates[0]));
    // A table of codes knows one spelling of each name, and hexadecimal shows one. Base64 can hold them all.
    const hasManySpellings = ['ab12', 'aB12'].every((text) => this.store(text) !== undefined);
    return {
      match: reason('changes the text'),
      ...(!isStable && { equality: reason('stores a value differently each time') }),
      ...(merges && { equality: reason('does not undo in `to` what it does in `from`') }),
      ...(hasManySpellings && { anyCase: 'its transformer changes the text. Send a case-sensitive filter' }),
      ...(!keepsOrder && { order: reason('does not keep the order of values') }),
      ...(!isProportional && { sum: reason('does not keep sums') }),
    };
  }

  private get samples(): readonly Operand[] {
    return SAMPLES[this.kind] ?? [];
  }
}

/** The type of what rows show, where only that of the stored values is known. Undefined for objects. */
export function shownTypeOf(convert: Convert, stored: Field): ScalarType | undefined {
  const shown = (SAMPLES[stored.kind] ?? [])
    .map((sample) => shownBy(convert, stored.type?.values?.[0] ?? sample))
    .find((value) => value !== undefined && value !== null);
  if (shown === undefined) return stored.type;
  if (typeof shown === 'boolean') return BOOLEAN;
  if (types.isDate(shown) || (typeof shown === 'string' && ISO_TIME.test(shown))) return DATE;
  if (typeof shown === 'object') return undefined;
  // Drivers and decimal libraries write numbers as text.
  if (stored.kind === 'number' && ofKind(shown, 'number') !== undefined) return stored.type;
  if (typeof shown === 'number') return NUMBER;
  return stored.kind === 'text' && (!stored.type?.values || stored.type.values.includes(shown as string))
    ? stored.type
    : TEXT;
}

/** How a column compares, given the kind that its engine declares and the kind that its rows show. */
export function storedKindOf(convert: Convert, declared: FieldKind, shown: FieldKind): FieldKind {
  const stored = attempt(() => convert.to(SAMPLES[shown]?.[0]));
  if (stored instanceof Uint8Array) return 'unknown';
  if (typeof stored === 'number' && shown === 'date') return 'number';
  if (declared !== 'unknown') return declared;
  if (typeof stored === 'number') return 'number';
  return typeof stored === 'string' && shown !== 'number' ? 'text' : shown;
}

/** Whether it stores numbers as numbers or as their digits, rather than in some encoding. */
export function storesDigits(convert: Convert): boolean {
  return (SAMPLES.number ?? []).every((sample) => numberTextOf(String(attempt(() => convert.to(sample)))));
}

type Convert = NonNullable<SqlColumn['transformer']>;

/** A driver may hand `from` a number as text. */
function shownBy(convert: Convert, stored: unknown): unknown {
  const show = (value: unknown): unknown => attempt(() => plainOf(convert.from(value)));
  const shown = show(stored);
  return shown === undefined && typeof stored === 'number' ? show(String(stored)) : shown;
}

/** A value as JSON would show it, except that a date stays one. */
function plainOf(value: unknown): unknown {
  if (typeof value === 'bigint') return exactNumber(String(value));
  if (typeof value === 'number' || types.isDate(value)) return Number.isNaN(Number(value)) ? null : value;
  const { toJSON } = (value ?? {}) as { toJSON?: unknown };
  return typeof toJSON === 'function' ? toJSON.call(value) : value;
}

function ofKind(value: unknown, kind: FieldKind): Operand | null | undefined {
  if (value === null) return null;
  if (kind === 'boolean')
    return value === 0 || value === 1 || typeof value === 'boolean' ? !!value : undefined;
  if (kind === 'number') return numberTextOf(String(value)) && exactNumber(String(value));
  if (kind !== 'date') return typeof value === 'string' ? value : undefined;
  const date = DATE.fromJson(value, { timeZone: 'UTC' });
  return types.isDate(date) ? date : undefined;
}

function isSame(left: unknown, right: unknown): boolean {
  if (typeof left !== 'number' || typeof right !== 'number') return isDeepStrictEqual(left, right);
  return left === right || (!Number.isInteger(left - right) && Math.abs(left / right - 1) < 1e-15);
}

/** A transformer may throw on a value that its column never holds. */
function attempt(run: () => unknown): unknown {
  try {
    return run();
  } catch {
    return undefined;
  }
}
