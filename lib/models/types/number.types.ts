import type { Culture } from './culture.js';
import { Refusal, type ScalarType } from './scalar-type.js';

const INTEGER = /^[+-]?\d+$/;
const INVARIANT_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
// Converting digits to a BigInt takes more than linear time, and no key or amount is this long.
const MAX_BIGINT_DIGITS = 1000;
const MAX_NUMBER_LENGTH = 1100;
const MAX_EXPONENT = 1000;

const ROUNDED = new Refusal('must be sent as a string, because JSON rounds a number this large');
const INEXACT = new Refusal(`must be within ±${Number.MAX_SAFE_INTEGER} to be read exactly`);

export const intType: ScalarType = {
  name: 'int',
  expected: 'an integer',
  fromText: (text) => (INTEGER.test(text) ? exactInteger(Number(text)) : undefined),
  fromJson: (value) => (Number.isInteger(value) ? exactInteger(value as number) : undefined),
};

export const numberType: ScalarType = {
  name: 'number',
  expected: 'a number',
  fromText(text, { culture }) {
    const invariant = invariantNumber(text, culture);
    if (typeof invariant !== 'string') return invariant;
    const value = Number(invariant);
    if (Number.isInteger(value) && INTEGER.test(invariant)) return exactInteger(value);
    return Number.isFinite(value) ? exactNumber(value) : undefined;
  },
  fromJson: (value) => (Number.isFinite(value) ? exactNumber(value as number) : undefined),
};

export const bigIntType: ScalarType = {
  name: 'bigint',
  expected: 'an integer',
  fromText(text) {
    if (!INTEGER.test(text)) return undefined;
    return text.length > MAX_BIGINT_DIGITS
      ? new Refusal(`must have at most ${MAX_BIGINT_DIGITS} digits`)
      : BigInt(text);
  },
  fromJson(value, conventions) {
    if (typeof value === 'string') return this.fromText(value, conventions);
    if (typeof value === 'bigint') return value;
    if (!Number.isInteger(value)) return undefined;
    return Number.isSafeInteger(value) ? BigInt(value as number) : ROUNDED;
  },
};

export const decimalType: ScalarType = {
  name: 'decimal',
  expected: 'a number',
  fromText(text, { culture }) {
    const invariant = invariantNumber(text, culture);
    return typeof invariant === 'string' ? plainDecimal(invariant) : invariant;
  },
  fromJson(value, conventions) {
    if (typeof value === 'string') return this.fromText(value, conventions);
    if (typeof value !== 'number' || !Number.isFinite(value)) return undefined;
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? ROUNDED : plainDecimal(String(value));
  },
};

/** The number with a point and no grouping, as JavaScript writes it. */
function invariantNumber(text: string, culture: Culture | undefined): string | Refusal | undefined {
  if (text.length > MAX_NUMBER_LENGTH) return undefined;
  const invariant = culture ? toInvariant(text, culture.numberPattern) : text;
  if (INVARIANT_NUMBER.test(invariant)) return invariant;
  return culture && new Refusal(`must be a number as ${culture.name} writes it`);
}

/** `+01.50e1` gives `15.0`: the point is moved in the text, so no digit is lost. */
function plainDecimal(invariant: string): string | Refusal {
  const [mantissa = '', exponent = '0'] = invariant.replace(/^[+-]/, '').split(/e/i);
  if (Math.abs(Number(exponent)) > MAX_EXPONENT)
    return new Refusal(`must have an exponent within ±${MAX_EXPONENT}`);
  const [whole = '', fraction = ''] = mantissa.split('.');
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const before = digits.slice(0, Math.max(0, point)).replace(/^0+/, '') || '0';
  const after = digits.slice(Math.max(0, point));
  const sign = invariant.startsWith('-') && /[1-9]/.test(digits) ? '-' : '';
  return sign + before + (after && `.${after}`);
}

function exactInteger(value: number): number | Refusal {
  // Adding zero turns -0 into 0.
  return Number.isSafeInteger(value) ? value + 0 : INEXACT;
}

/**
 * Refuses a number from 2^53 up to 1e21, whose digits have been rounded. Larger ones are written with an exponent, so
 * they never claimed to be exact.
 */
function exactNumber(value: number): number | Refusal {
  const size = Math.abs(value);
  return size > Number.MAX_SAFE_INTEGER && size < 1e21 ? INEXACT : value;
}

function toInvariant(text: string, pattern: RegExp): string {
  const [, sign = '', whole = '', fraction, exponent = ''] = pattern.exec(text) ?? [];
  const point = fraction === undefined ? '' : `.${fraction}`;
  return sign.replace('−', '-') + whole.replace(/\D/g, '') + point + exponent;
}
