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
  /** The digits after the seconds' point, if any. */
  readonly fraction: string;
}

const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)?(Z|[+-]\d\d(?::?\d\d)?)?$/i;
const ISO_TIME = /^(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?$/;
// A `+` that was not escaped in a URL arrives as a space. No zone is more than 14 hours ahead.
const LOST_PLUS = /(T[\d:.,]+) (?=(?:0\d|1[0-4]):?\d\d$)/;
// What `<input type="month">` and `<input type="week">` send.
const MONTH_OR_WEEK = /^(\d{4})-(W?)(\d\d)$/;
// `Date.prototype.toString`, as jQuery posts it.
const SCRIPT = /^\w{3} (\w{3}) (\d\d) (\d{4}) (\d\d):(\d\d):(\d\d) GMT([+ -]\d{4})(?: \(.*\))?$/;
// RFC 5322, as in mail and RSS. The HTTP date is one form of it.
const MAIL =
  /^(?:\w{3}, )?(\d\d?) ([a-z]{3}) (\d{4}) (\d\d):(\d\d)(?::(\d\d))? ([+ -]\d{4}|[a-z]{1,3})(?: \(.*\))?$/i;
const MAIL_ZONES = new Map(
  Object.entries({
    GMT: 'Z',
    UT: 'Z',
    UTC: 'Z',
    Z: 'Z',
    EDT: '-04',
    EST: '-05',
    CDT: '-05',
    CST: '-06',
    MDT: '-06',
    MST: '-07',
    PDT: '-07',
    PST: '-08',
  }),
);
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');
const TOKEN = /\d+|[ap]\.\s?m\.|[\p{L}\p{M}]+/giu;
const STRAY = /[^\p{L}\p{M}\d\s.,/:\u200e\u200f-]|^-|:[^-]*-/u;

/** The formats that mean the same everywhere. */
export function readInvariantDate(text: string): WrittenDate | undefined {
  const iso = ISO.exec(text) ?? ISO.exec(text.replace(LOST_PLUS, '$1+'));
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
  const mail = MAIL.exec(text);
  if (mail) {
    const [, day, month, year, hour, minute, second, zone = ''] = mail;
    const offset = /\d/.test(zone) ? zone : MAIL_ZONES.get(zone.toUpperCase());
    return offset ? englishDate(year, month, day, timeOf(hour, minute, second), offset) : undefined;
  }
  const [, year, isWeek, ordinal] = MONTH_OR_WEEK.exec(text) ?? [];
  if (!year) return undefined;
  return isWeek
    ? mondayOf(Number(year), Number(ordinal))
    : { year: Number(year), month: Number(ordinal), day: 1 };
}

/** `14:30` or `14:30:15.5`. */
export function readIsoTime(text: string): WrittenTime | undefined {
  const [isTime, hour, minute, second, fraction] = ISO_TIME.exec(text) ?? [];
  return isTime ? timeOf(hour, minute, second, fraction) : undefined;
}

/** `2:30 PM`, `14.30` or `下午2:30`. */
export function readCulturedTime(text: string, culture: Culture): WrittenTime | undefined {
  const parts = /[/-]/.test(text) ? undefined : partsOf(text, culture);
  return parts?.numbers.length && !parts.namedMonth ? clockTime(parts.numbers, parts.period) : undefined;
}

/** `3/5/2024 2:30:15 PM`, `05.03.2024 14:30` or `5. März 2024`. The year takes four digits. */
export function readCulturedDate(text: string, culture: Culture): WrittenDate | undefined {
  const parts = culture.isGregorian ? partsOf(text, culture) : undefined;
  if (!parts) return undefined;
  const { numbers, namedMonth, period } = parts;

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

/** The numbers, month name and AM or PM in a text. Undefined if it holds anything else. */
function partsOf(
  text: string,
  culture: Culture,
): { numbers: string[]; namedMonth?: number; period?: number } | undefined {
  if (STRAY.test(text)) return undefined;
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
  return { numbers, namedMonth, period };
}

/** ISO 8601: week 1 is the one with 4 January, and a week belongs to the year of its Thursday. */
function mondayOf(year: number, week: number): WrittenDate | undefined {
  const date = new Date(0);
  date.setUTCFullYear(year, 0, 4);
  date.setUTCDate(4 + (4 - (date.getUTCDay() || 7)) + (week - 1) * 7);
  if (date.getUTCFullYear() !== year) return undefined;
  date.setUTCDate(date.getUTCDate() - 3);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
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
  return { hour: digits(hour), minute: digits(minute), second: digits(second), fraction };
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
