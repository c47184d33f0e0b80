import { types } from 'node:util';
import { DATE, type Field, fieldOf, isDecimal } from '../fields/field.js';
import { dayHeldIn, ISO_DAY, toTimeText } from '../query/days.js';
import { toDecimalText, toUnits } from '../query/decimals.js';
import { exactNumber, toNumeric } from '../query/numbers.js';
import type { FieldSource } from '../query/query.resolver.js';
import type { Comparable } from '../query/value-test.js';
import { classesOf, getterOf, type Getter, shownPath, typeOfValues } from './row-shape.js';

export interface ArrayField extends Field {
  /** The row's value, ready to compare. */
  readonly read: (row: unknown) => Comparable | null;
  /** The row's value as a group's key or an aggregate shows it. */
  readonly show: (row: unknown) => unknown;
}

/** The fields of rows in memory. */
export class ArrayFields implements FieldSource<ArrayField> {
  private rowClasses?: unknown[];

  constructor(
    private readonly rows: readonly unknown[],
    private readonly timeZone: string,
  ) {}

  listed({ name, type: declared }: Field): ArrayField | undefined {
    const get = getterOf(name);
    const type = declared ?? typeOfValues(this.rows, get);
    return type === null ? undefined : this.withReaders(fieldOf(name, type), get);
  }

  shown(name: string): ArrayField | undefined {
    const path = shownPath(this.rows, (this.rowClasses ??= classesOf(this.rows)), name);
    return path === undefined ? undefined : this.listed(fieldOf(path, undefined));
  }

  /** A field that the app names as a key, which need be neither listed nor shown. */
  key(name: string): ArrayField | undefined {
    const [first] = this.rows;
    if (getterOf(name)(first) !== undefined) return this.listed(fieldOf(name, undefined));
    return this.shown(name);
  }

  private withReaders(field: Field, get: Getter): ArrayField {
    const read = readerOf(field, get, this.timeZone);
    const show = (row: unknown): unknown => {
      const value = read(row);
      if (value === null) return null;
      if (field.kind === 'date') return isDay(get(row)) ? get(row) : new Date(value as number);
      if (isDecimal(field)) return toDecimalText(get(row));
      if (field.kind === 'boolean') return value === 1;
      return typeof value === 'bigint' ? exactNumber(String(value)) : value;
    };
    return { ...field, read, show };
  }
}

function isDay(value: unknown): boolean {
  return typeof value === 'string' && ISO_DAY.test(value);
}

/** Rows often come from a driver, which gives decimals as text and booleans as numbers. */
function readerOf(field: Field, get: Getter, timeZone: string): ArrayField['read'] {
  if (isDecimal(field)) return (row) => toUnits(get(row));
  switch (field.kind) {
    case 'text':
      return (row) => {
        const value = get(row);
        return typeof value === 'string'
          ? value
          : value === null || value === undefined
            ? null
            : String(value);
      };
    case 'number':
      return (row) => {
        const value = get(row);
        const number = typeof value === 'number' ? value : value === '' ? NaN : toNumeric(String(value));
        return Number.isNaN(number) ? null : number;
      };
    case 'boolean':
      return (row) => {
        const value = get(row);
        return value === null || value === undefined ? null : value ? 1 : 0;
      };
    case 'date':
      return (row) => timeOf(get(row), timeZone);
    case 'day':
      return (row) =>
        calendarText(get(row), (day) => (typeof day === 'string' ? day.slice(0, 10) : dayHeldIn(day)));
    case 'time':
      return (row) => calendarText(get(row), toTimeText);
    default:
      return () => null;
  }
}

function calendarText(value: unknown, write: (value: string | Date) => string): string | null {
  const isValid = types.isDate(value)
    ? !Number.isNaN(value.getTime())
    : typeof value === 'string' && value !== '';
  return isValid ? write(value as string | Date) : null;
}

function timeOf(value: unknown, timeZone: string): number | null {
  const date = typeof value === 'string' ? DATE.fromText(value, { timeZone }) : value;
  // `instanceof` first, because it is much the faster, though it misses another realm's dates.
  const time = date instanceof Date || types.isDate(date) ? date.getTime() : date;
  return typeof time === 'number' && !Number.isNaN(time) ? time : null;
}
