import { types } from 'node:util';
import { boundedCache } from '../../core/bounded-cache.js';
import { isTimeZone } from '../../core/time-zone.js';
import type { ControlType } from '../../models/display.decorator.js';
import { dateOnlyType, dateType } from '../../models/types/date.type.js';
import type { ScalarName, TextConventions } from '../../models/types/scalar-type.js';

const DAY_FORMAT = { year: 'numeric', month: '2-digit', day: '2-digit' } as const;
const GREGORIAN_UTC = { calendar: 'gregory', numberingSystem: 'latn', timeZone: 'UTC' } as const;

const decimalSeparatorIn = boundedCache(200, (locale) => {
  const parts = new Intl.NumberFormat(locale, { numberingSystem: 'latn' }).formatToParts(0.5);
  return parts.find(({ type }) => type === 'decimal')?.value ?? '.';
});

const clockIn = boundedCache(500, (timeZone) => {
  const time = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' } as const;
  return new Intl.DateTimeFormat('en-US', { ...DAY_FORMAT, ...time, timeZone });
});

export function decimalSeparatorOf({ culture }: TextConventions): string {
  return culture ? decimalSeparatorIn(culture.name) : '.';
}

export function hasFraction(type: ScalarName): boolean {
  return type === 'number' || type === 'decimal';
}

/** A model's value as this control writes it, in text that binds to the same value again. */
export function valueText(
  value: unknown,
  type: ScalarName,
  control: ControlType,
  conventions: TextConventions,
): string {
  if (value === undefined || value === null) return '';
  if (hasFraction(type)) {
    const isNative = control === 'number' || control === 'range';
    return isNative ? String(value) : String(value).replace('.', decimalSeparatorOf(conventions));
  }
  if (type === 'timeOnly') return String(value).replace(/^(\d\d:\d\d):00$/, '$1');
  if (types.isUint8Array(value)) return Buffer.from(value).toString('base64');

  // An entity may hold as text what the form binds as a `Date`, and the other way round.
  const date = type === 'date' && typeof value === 'string' ? dateType.fromText(value, conventions) : value;
  if (!types.isDate(date))
    return type === 'dateOnly' ? dayText(String(value), control, conventions) : String(value);
  if (Number.isNaN(date.getTime())) return '';
  if (type === 'date') return instantText(date, control, conventions);
  const iso = date.toISOString();
  if (type !== 'dateOnly') return iso;
  // A database driver gives a day as midnight, in UTC or in a local zone.
  const clock = iso.endsWith('T00:00:00.000Z') ? iso : (wallClockOf(date, conventions.timeZone) ?? iso);
  return dayText(clock.slice(0, 10), control, conventions);
}

function dayText(day: string, control: ControlType, conventions: TextConventions): string {
  const { culture } = control === 'text' ? conventions : {};
  const nicer =
    control === 'month'
      ? day.slice(0, 7)
      : culture && new Date(day).toLocaleDateString(culture.name, { ...DAY_FORMAT, ...GREGORIAN_UTC });
  return nicer && dateOnlyType.fromText(nicer, conventions) === day ? nicer : day;
}

/** In UTC, with its `Z`, where the zone's clocks cannot tell it: in the hour that daylight saving repeats. */
function instantText(date: Date, control: ControlType, conventions: TextConventions): string {
  const clock = control === 'hidden' ? undefined : wallClockOf(date, conventions.timeZone);
  if (!clock) return date.toISOString();
  if (control === 'date') return clock.slice(0, 10);
  const day = dayText(clock.slice(0, 10), control, conventions);
  const candidates = control === 'datetime-local' ? [clock] : [day, `${day} ${clock.slice(11)}`, clock];
  const bindsBack = (text: string): boolean =>
    Number(dateType.fromText(text, conventions)) === date.getTime();
  return candidates.find(bindsBack) ?? date.toISOString();
}

/** `2031-03-04T14:30`, with seconds and milliseconds only where they are not zero. */
function wallClockOf(date: Date, timeZone: string): string | undefined {
  const utcYear = date.getUTCFullYear();
  if (!isTimeZone(timeZone) || utcYear < 2 || utcYear > 9998) return undefined;
  const parts = clockIn(timeZone).formatToParts(date);
  const {
    year = '',
    month,
    day,
    hour,
    minute,
    second,
  } = Object.fromEntries(parts.map(({ type, value }) => [type, value]));
  const rest = `:${second}${date.toISOString().slice(19, 23)}`.replace(/(:00)?\.000$/, '');
  return `${year.padStart(4, '0')}-${month}-${day}T${hour}:${minute}${rest}`;
}
