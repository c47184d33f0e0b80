import { types } from 'node:util';
import { describe } from '../../binding/read/scalar.reader.js';
import { Refusal, type ScalarType } from '../../models/types/scalar-type.js';
import { DATE, type Field, NUMBER, TEXT } from '../fields/field.js';
import type { FilterValue } from '../request/descriptors.js';
import { dayOf, ISO_DAY, toTimeText } from './days.js';
import { exactNumber, numberTextOf } from './numbers.js';

// Each of these would otherwise be an error in one database or another.
export const MAX_TEXT_LENGTH = 4_000;
const UNSTORABLE = /[\0\p{Cs}]/u;
const [MIN_YEAR, MAX_YEAR] = [1, 9999];

/**
 * How closely a value must fit its field's type. A `member` is one of its values. A `bound`, or a piece of text, need
 * not be a member of an enum or a UUID. What is only of its `kind` may also be a fraction beside an integer.
 */
export type Fit = 'member' | 'bound' | 'kind';

/** Gives a value its field's type, whatever type the dialect gave it. */
export function toOperand(
  sent: FilterValue | undefined,
  field: Field,
  fit: Fit,
  timeZone: string,
): FilterValue | Refusal {
  if (sent === undefined || sent === null) return null;
  const type = fit === 'member' ? field.type : looseTypeOf(field, sent, fit);
  if (!type) return sent;
  // A form has no other way to say null.
  if (sent === '' && type !== TEXT && !type.values?.includes('')) return null;
  const value = convert(sent, type, timeZone);
  if (value !== undefined && !(value instanceof Refusal)) return value as FilterValue;
  const shown = types.isDate(sent) ? 'a date' : describe(sent);
  return new Refusal(`${value?.reason ?? `must be ${type.expected}`}, but ${shown} was sent`);
}

function looseTypeOf({ kind, type }: Field, sent: FilterValue, fit: Fit): ScalarType | undefined {
  if (kind === 'text') return TEXT;
  if (fit === 'kind' && (type?.name === 'int' || type?.name === 'bigint')) return NUMBER;
  return type?.name === 'enum' && numberTextOf(String(sent)) ? NUMBER : type;
}

function convert(sent: Exclude<FilterValue, null>, type: ScalarType, timeZone: string): unknown {
  const conventions = { timeZone };
  if (type.name === 'date') return checkYear(type.fromJson(sent, conventions));
  if (type.name === 'dateOnly') return toDay(sent, timeZone);
  if (typeof sent === 'object') return undefined;
  const text = String(sent);
  switch (type.name) {
    case 'string':
      if (text.length > MAX_TEXT_LENGTH)
        return new Refusal(`must have at most ${MAX_TEXT_LENGTH} characters`);
      return UNSTORABLE.test(text) ? new Refusal('must be text with no NUL or lone surrogate') : text;
    case 'number': {
      if (typeof sent === 'number') return Number.isFinite(sent) ? sent : undefined;
      const number = numberTextOf(text);
      return number === undefined ? undefined : exactNumber(number);
    }
    case 'decimal':
      return numberTextOf(text);
    case 'timeOnly': {
      const time = type.fromText(text, conventions);
      return typeof time === 'string' ? toTimeText(time) : time;
    }
    case 'bigint': {
      const integer = numberTextOf(text) && type.fromJson(sent, conventions);
      return typeof integer === 'bigint' ? exactNumber(String(integer)) : integer;
    }
    default:
      return type.fromText(text, conventions);
  }
}

/** A grid's date picker sends an instant, which stands for the day on which it falls in the request's zone. */
function toDay(sent: Exclude<FilterValue, null>, timeZone: string): unknown {
  const zone = typeof sent === 'string' && ISO_DAY.test(sent) ? 'UTC' : timeZone;
  const date = checkYear(DATE.fromJson(sent, { timeZone: zone }));
  return types.isDate(date) ? dayOf(date, zone).day : date;
}

function checkYear(date: unknown): unknown {
  if (!types.isDate(date)) return date;
  const year = date.getUTCFullYear();
  return year < MIN_YEAR || year > MAX_YEAR ? new Refusal(`must lie in the years 1 to ${MAX_YEAR}`) : date;
}
