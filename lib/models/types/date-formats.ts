import { type Culture, foldWord } from './culture.js';

/** A date as written, before anyone has checked that it exists. */
export interface WrittenDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  readonly time?: WrittenTime;
  /** `Z`, `+02:00`, `-0500` or `+02`; absent for a wall-clock time. */
  readonly offset?: string;
}

export interface WrittenTime {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly millisecond: number;
}

const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(Z|[+-]\d\d(?::?\d\d)?)?$/i;
// `Date.prototype.toString`, as jQuery posts it, and the HTTP date. A lost `+` arrives as a space.
const SCRIPT = /^\w{3} (\w{3}) (\d\d) (\d{4}) (\d\d):(\d\d):(\d\d) GMT([+ -]\d{4})(?: \(.*\))?$/;
const HTTP = /^\w{3}, (\d\d) (\w{3}) (\d{4}) (\d\d):(\d\d):(\d\d) GMT$/;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const TOKEN = /\d+|[ap]\.\s?m\.|[\p{L}\p{M}]+/giu;
const STRAY = /[^\p{L}\p{M}\d\s.,/:\u200e\u200f-]|^-|:[^-]*-/u;

/** The formats that mean the same everywhere. */
export function readInvariantDate(text: string): WrittenDate | undefined {
  const iso = ISO.exec(text);
  if (iso) {
    const [, year, month, day, hour, minute, second, fraction, offset] = iso;
    const time = hour === undefined ? undefined : timeOf(hour, minute, second, fraction);
    return { year: Number(year), month: digits(month), day: digits(day), time, offset };
  }
  const script = SCRIPT.exec(text);
  if (script) {
    const [, month, day, year, hour, minute, second, offset] = script;
    return englishDate(year, month, day, timeOf(hour, minute, second), offset);
  }
  const [isHttp, day, month, year, hour, minute, second] = HTTP.exec(text) ?? [];
  return isHttp ? englishDate(year, month, day, timeOf(hour, minute, second), 'Z') : undefined;
}

/** `3/5/2024 2:30:15 PM`, `05.03.2024 14:30` or `5. März 2024`. The year takes four digits. */
export function readCulturedDate(text: string, culture: Culture): WrittenDate | undefined {
  if (STRAY.test(text) || !culture.isGregorian) return undefined;
  const numbers: string[] = [];
  let namedMonth: number | undefined;
  let period: number | undefined;
  for (const token of text.match(TOKEN) ?? []) {
    const word = foldWord(token);
    if (/^\d/.test(token)) numbers.push(token);
    else if (period === undefined && culture.dayPeriods.has(word)) period = culture.dayPeriods.get(word);
    else if (namedMonth === undefined && culture.months.has(word)) namedMonth = culture.months.get(word);
    else if (!culture.fillers.has(word)) return undefined;
  }

  // Every culture that leads with the year follows it with the month.
  const order = numbers[0]?.length === 4 ? (['year', 'month', 'day'] as const) : culture.dateOrder;
  const written = Object.fromEntries(
    order.filter((part) => part !== 'month' || !namedMonth).map((part) => [part, numbers.shift()]),
  );
  const { year, day, month = namedMonth } = written;
  if (year?.length !== 4 || day === undefined || month === undefined) return undefined;
  const date = { year: Number(year), month: Number(month), day: Number(day) };
  if (numbers.length === 0) return period === undefined ? date : undefined;
  const time = clockTime(numbers, period);
  return time && { ...date, time };
}

function clockTime(numbers: readonly string[], period: number | undefined): WrittenTime | undefined {
  const [hour, minute, second, fraction] = numbers;
  const isComplete = minute === undefined ? period !== undefined : minute.length === 2;
  if (!isComplete || numbers.length > 4 || (second !== undefined && second.length !== 2)) return undefined;
  const time = timeOf(hour, minute, second, fraction);
  if (period === undefined) return time;
  return time.hour <= 12 ? { ...time, hour: (time.hour % 12) + period } : undefined;
}

function timeOf(hour = '0', minute = '0', second = '0', fraction = ''): WrittenTime {
  return {
    hour: digits(hour),
    minute: digits(minute),
    second: digits(second),
    millisecond: digits(fraction.slice(0, 3).padEnd(3, '0')),
  };
}

/** For text that is all digits, which `Number` reads slowly when it starts with a zero. */
function digits(text = ''): number {
  let value = 0;
  for (let index = 0; index < text.length; index++) value = value * 10 + text.charCodeAt(index) - 0x30;
  return value;
}

function englishDate(year = '', month = '', day = '', time: WrittenTime, offset?: string): WrittenDate {
  return { year: Number(year), month: MONTHS.indexOf(month) + 1, day: Number(day), time, offset };
}
