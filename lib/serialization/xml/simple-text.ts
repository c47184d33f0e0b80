import { types } from 'node:util';
import { DateOnly, Decimal, Int, TimeOnly } from '../../models/types/binding-type.js';
import { decimalType } from '../../models/types/number.types.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { numberText } from '../../xml/xml-numbers.js';

const DAY = 86_400_000;
const UTC = { timeZone: 'UTC' };

/**
 * A simple value as XML Schema spells it, or undefined for one that has parts. `declared` is the type of its
 * property, which has to be able to read the text back.
 */
export function simpleText(value: unknown, declared?: unknown): string | Refusal | undefined {
  if (typeof value === 'string') return declared === Decimal ? decimalText(value) : value;
  if (typeof value === 'number') return numberProblem(value, declared) ?? numberText(value);
  if (typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (types.isDate(value)) return dateText(value, declared);
  return types.isUint8Array(value) ? Buffer.from(value).toString('base64') : undefined;
}

/** The same for an attribute or an element's own text, where a list is separated by spaces. */
export function inlineText(value: unknown, declared?: unknown): string | Refusal {
  if (!isList(value))
    return simpleText(value, declared) ?? new Refusal('only a simple value, or a list of them, fits here');
  const texts = Array.from(value, (item) => simpleText(item, declared));
  if (texts.every((text) => typeof text === 'string' && /^[^ \t\r\n]+$/.test(text))) return texts.join(' ');
  return (
    texts.find((text) => text instanceof Refusal) ??
    new Refusal('spaces separate the items here, so each must be a simple value that has none')
  );
}

/** Whether it is written as the items that it holds. */
export function isList(value: unknown): value is Iterable<unknown> {
  return Array.isArray(value) || types.isSet(value);
}

function numberProblem(value: number, declared: unknown): Refusal | undefined {
  const isDeclared = declared === Number || declared === Int || declared === Decimal;
  return isDeclared && !Number.isFinite(value) ? new Refusal(`the number is ${value}`) : undefined;
}

/** Decimal libraries print a small number as `5e-7`, which `xs:decimal` does not allow. */
function decimalText(text: string): string {
  const plain = /e/i.test(text) && decimalType.fromText(text, UTC);
  return typeof plain === 'string' ? plain : text;
}

function dateText(date: Date, declared: unknown): string | Refusal {
  if (Number.isNaN(date.getTime())) return new Refusal('the date is invalid');
  if (declared === TimeOnly) return new Refusal("a TimeOnly is text such as '14:30:00', not a Date");
  if (declared !== DateOnly) return date.toISOString();
  // Database drivers give a day as its midnight: some in UTC, and others in the process's zone.
  const local = date.getTime() - date.getTimezoneOffset() * 60_000;
  const midnight = [date.getTime(), local].find((time) => time % DAY === 0);
  return midnight === undefined
    ? new Refusal(`the day of ${date.toISOString()} depends on the zone. Give text such as '2031-03-04'`)
    : new Date(midnight).toISOString().replace(/T.*/, '');
}
