import { types } from 'node:util';
import { instantOf } from '../../core/time-zone.js';
import type { FieldKind } from '../fields/field.js';
import { exactNumber } from '../query/numbers.js';
import type { Operand } from '../query/query.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlField } from './sql-fields.js';

const DAY = 86_400_000;
const SIMPLE_TYPES = ['string', 'number', 'boolean', 'bigint'];

/** An operand as its column stores it. */
export function toStored(operand: Operand, { column }: SqlField): Operand {
  return column.transformer ? (simple(column.transformer.to(operand)) ?? operand) : operand;
}

/** Selects a field's value so that no driver rounds it or moves it into the server's time zone. */
export function selectable(value: string, field: SqlField, dialect: Dialect): string {
  return field.type?.name === 'bigint' || field.column.storage === 'day' ? dialect.text(value) : value;
}

/** A group's key or an aggregate, the same whichever driver read it. */
export function fromStored(stored: unknown, field: SqlField): unknown {
  const { transformer } = field.column;
  const value = typedValue(stored, field.kind);
  return transformer && value !== null
    ? typedValue(simple(transformer.from(value)) ?? value, field.kind)
    : value;
}

/** The day on which an instant falls in a zone, and whether it is that day's start. */
export function dayOf(date: Date, timeZone: string): { day: string; isStart: boolean } {
  const time = date.getTime();
  let midnight = (Math.floor(time / DAY) + 1) * DAY;
  while (instantOf(midnight, timeZone).time > time) midnight -= DAY;
  // The ends of the calendar that every database has.
  const day = new Date(midnight)
    .toISOString()
    .replace(/^\+.*/, '9999-12-31')
    .replace(/^0000.*/, '0001-01-01');
  return { day: day.slice(0, 10), isStart: instantOf(midnight, timeZone).time === time };
}

/** Drivers give decimals as text, and booleans and SQLite's dates as numbers. */
export function typedValue(value: unknown, kind: FieldKind): unknown {
  if (value === null || value === undefined) return null;
  if (kind === 'number') return typeof value === 'number' ? value : exactNumber(String(value));
  if (kind === 'boolean') return Number(Buffer.isBuffer(value) ? value[0] : value) !== 0;
  return kind === 'date' && (typeof value === 'number' || typeof value === 'bigint')
    ? new Date(Number(value))
    : value;
}

/** A transformer may deal in a class of the app's own, which is no use in SQL or in a response. */
function simple(value: unknown): Operand | undefined {
  if (typeof value === 'bigint') return exactNumber(String(value));
  return SIMPLE_TYPES.includes(typeof value) || types.isDate(value) ? (value as Operand) : undefined;
}
