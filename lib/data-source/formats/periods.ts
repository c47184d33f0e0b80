import { types } from 'node:util';
import { instantOf } from '../../core/time-zone.js';
import { DATE, type Field } from '../fields/field.js';
import { dayOf, FIRST_TIME, ISO_DAY, LAST_TIME } from '../query/days.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d.*)?$/;
const CALENDAR_PERIOD = /^(\d{4})(?:-(\d\d)(?:-(\d\d))?)?$/;

/** From `start` up to, and not including, `end`. Without an end it is one instant. For a `DateOnly` field both are days. */
export interface Period {
  readonly start: Date | string;
  /** Null for a period that lasts to the end of the calendar. */
  readonly end?: Date | string | null;
}

/** The year, month or day that `yyyy`, `yyyy-MM` or `yyyy-MM-dd` names, if there is one. */
export function calendarPeriod(text: string, field: Field, timeZone: string): Period | undefined {
  const [, year, month, day] = CALENDAR_PERIOD.exec(text) ?? [];
  const first = year && instantAt(`${year}-${month ?? '01'}-${day ?? '01'}`, 'UTC');
  if (!first) return undefined;
  const next = new Date(first);
  if (day) next.setUTCDate(next.getUTCDate() + 1);
  else next.setUTCMonth(next.getUTCMonth() + (month ? 1 : 12));

  const startOf = (midnight: Date): Date | string =>
    field.kind === 'day'
      ? midnight.toISOString().slice(0, 10)
      : new Date(Math.max(instantOf(midnight.getTime(), timeZone).time, FIRST_TIME));
  return { start: startOf(first), end: next.getTime() > LAST_TIME ? null : startOf(next) };
}

/** The instant that ISO text names, if there is one. A bare date is its midnight. */
export function instantAt(text: string, timeZone: string): Date | undefined {
  const date = ISO_DATE.test(text) && DATE.fromText(text, { timeZone });
  return types.isDate(date) && date.getTime() >= FIRST_TIME && date.getTime() <= LAST_TIME ? date : undefined;
}

/** One instant, or for a `DateOnly` field the day on which it falls. */
export function instantPeriod(instant: Date, field: Field, timeZone: string): Period {
  return { start: field.kind === 'day' ? dayOf(instant, timeZone).day : instant };
}

/** The whole day of a bare date, or the instant of any other ISO text. */
export function dayOrInstant(text: string, field: Field, timeZone: string): Period | undefined {
  if (ISO_DAY.test(text)) return calendarPeriod(text, field, timeZone);
  const instant = instantAt(text, timeZone);
  return instant && instantPeriod(instant, field, timeZone);
}
