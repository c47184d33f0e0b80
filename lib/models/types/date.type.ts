import { types } from 'node:util';
import { quote } from '../../core/invalid-input.js';
import { instantOf, isTimeZone } from '../../core/time-zone.js';
import type { Culture } from './culture.js';
import {
  readCulturedDate,
  readCulturedTime,
  readInvariantDate,
  readIsoTime,
  type WrittenDate,
} from './date-formats.js';
import { Refusal, type ScalarType } from './scalar-type.js';

const MAX_LENGTH = 150;
// A `Date` reaches 8.64e15 ms; the margin leaves room for any zone's offset.
const MAX_WALL_CLOCK = 8.63e15;
const FOUR_CENTURIES = 146_097 * 86_400_000;
const MONTH_LENGTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
// How WCF and ASP.NET MVC write JSON. The number is the instant; the offset only tells the sender's zone.
const DOT_NET_DATE = /^\/Date\((-?\d{1,16})(?:[+ -]\d{4})?\)\/$/;
const IMPOSSIBLE = new Refusal('must be a date and time that exist');

export const dateType: ScalarType = {
  name: 'date',
  expected: 'a date such as 2031-03-09 or 2031-03-09T14:05:00Z',
  fromText(text, { culture, timeZone }) {
    const written = readDate(text, culture);
    if (written) return toDate(written, timeZone);
    const milliseconds = DOT_NET_DATE.exec(text)?.[1];
    return milliseconds && this.fromJson(new Date(Number(milliseconds)), { timeZone });
  },
  fromJson(value, conventions) {
    if (typeof value === 'string') return this.fromText(value, conventions);
    return types.isDate(value) && !Number.isNaN(value.getTime()) ? value : undefined;
  },
};

export const dateOnlyType: ScalarType = {
  name: 'dateOnly',
  expected: 'a date such as 2031-03-09',
  fromText(text, { culture }) {
    const written = readDate(text, culture);
    if (!written) return undefined;
    const { year, month, day, time } = written;
    // Midnight is how many clients write a day. Any other time may be another zone's midnight, on another day.
    if (time && time.hour + time.minute + time.second + Number(time.fraction) > 0)
      return new Refusal('must be a date without a time');
    if (year < 1 || year > 9999 || day < 1 || day > daysIn(year, month))
      return new Refusal('must be a date that exists');
    return `${String(year).padStart(4, '0')}-${twoDigits(month)}-${twoDigits(day)}`;
  },
  fromJson(value, conventions) {
    return typeof value === 'string' ? this.fromText(value, conventions) : undefined;
  },
};

export const timeOnlyType: ScalarType = {
  name: 'timeOnly',
  expected: 'a time such as 14:05 or 14:05:30',
  fromText(text, { culture }) {
    if (text.length > MAX_LENGTH) return undefined;
    const time = readIsoTime(text) ?? (culture && readCulturedTime(text, culture));
    if (!time) return undefined;
    const { hour, minute, second, fraction } = time;
    if (hour > 23 || minute > 59 || second > 59) return new Refusal('must be a time that exists');
    return [hour, minute, second].map(twoDigits).join(':') + (Number(fraction) > 0 ? `.${fraction}` : '');
  },
  fromJson(value, conventions) {
    return typeof value === 'string' ? this.fromText(value, conventions) : undefined;
  },
};

function readDate(text: string, culture: Culture | undefined): WrittenDate | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  return readInvariantDate(text) ?? (culture && readCulturedDate(text, culture));
}

function twoDigits(value: number): string {
  return String(value).padStart(2, '0');
}

function toDate(written: WrittenDate, timeZone: string): Date | Refusal {
  const wallClock = wallClockOf(written);
  if (wallClock === undefined) return IMPOSSIBLE;
  if (written.offset !== undefined) {
    const minutes = offsetMinutes(written.offset);
    return minutes === undefined ? IMPOSSIBLE : new Date(wallClock - minutes * 60_000);
  }
  if (!isTimeZone(timeZone))
    return new Refusal(`must carry an offset, since ${quote(timeZone)} is no time zone`);
  const { time, skipped } = instantOf(wallClock, timeZone);
  // A bare date means the start of that day, even where the day starts at 01:00.
  if (skipped && written.time) return new Refusal(`must be a time that clocks in ${timeZone} do not skip`);
  return new Date(time);
}

function wallClockOf({ year, month, day, time }: WrittenDate): number | undefined {
  if (day < 1 || day > daysIn(year, month)) return undefined;
  // `Date.UTC` would read the years 0 to 99 as 1900 to 1999, and the calendar repeats every 400 years.
  const isEarly = year >= 0 && year < 100;
  const midnight = isEarly
    ? Date.UTC(year + 400, month - 1, day) - FOUR_CENTURIES
    : Date.UTC(year, month - 1, day);
  if (!(Math.abs(midnight) <= MAX_WALL_CLOCK)) return undefined;
  if (!time) return midnight;
  const { hour, minute, second, fraction } = time;
  const millisecond = fraction ? Number(fraction.slice(0, 3).padEnd(3, '0')) : 0;
  const isEndOfDay = hour === 24 && minute + second + millisecond === 0;
  if ((hour > 23 && !isEndOfDay) || minute > 59 || second > 59) return undefined;
  return midnight + ((hour * 60 + minute) * 60 + second) * 1000 + millisecond;
}

function daysIn(year: number, month: number): number {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return month === 2 && isLeap ? 29 : (MONTH_LENGTHS[month - 1] ?? 0);
}

function offsetMinutes(offset: string): number | undefined {
  if (offset === 'Z') return 0;
  const digits = offset.slice(1).replace(':', '');
  const [hours, minutes] = [Number(digits.slice(0, 2)), Number(digits.slice(2))];
  if (hours > 23 || minutes > 59) return undefined;
  return (offset.startsWith('-') ? -1 : 1) * (hours * 60 + minutes);
}
