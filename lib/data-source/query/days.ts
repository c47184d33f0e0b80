import { instantOf } from '../../core/time-zone.js';

export const DAY = 86_400_000;
export const ISO_DAY = /^\d{4}-\d\d-\d\d$/;

/** The first and the last instant that every database can hold. */
export const [FIRST_TIME, LAST_TIME] = [Date.parse('0001-01-01'), Date.parse('9999-12-31T23:59:59.999Z')];

/** The day on which an instant falls in a zone, and whether it is that day's start. */
export function dayOf(date: Date, timeZone: string): { day: string; isStart: boolean } {
  const time = date.getTime();
  let midnight = (Math.floor(time / DAY) + 1) * DAY;
  while (instantOf(midnight, timeZone).time > time) midnight -= DAY;
  const day = new Date(Math.min(Math.max(midnight, FIRST_TIME), LAST_TIME)).toISOString().slice(0, 10);
  return { day, isStart: instantOf(midnight, timeZone).time === time };
}

/** The day that a driver's `Date` stands for. Some drivers give its midnight in UTC, and others the server's. */
export function dayHeldIn(date: Date): string {
  const offset = date.getTime() % DAY === 0 ? 0 : date.getTimezoneOffset() * 60_000;
  // The offset is in whole minutes, which those of past centuries were not.
  return new Date(date.getTime() - offset + 60_000).toISOString().slice(0, 10);
}

/** `14:30:00` from any way of writing that time, so that equal times are equal text. */
export function toTimeText(value: string | Date): string {
  const text = typeof value === 'string' ? value : value.toISOString().slice(11, -1);
  return text.length === 5 ? `${text}:00` : text.replace(/(\.\d*[1-9])0*$|\.0*$/, '$1');
}
