const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const WEEKDAY = '(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)';
const LONG_WEEKDAY = '(?:Mon|Tues|Wednes|Thurs|Fri|Satur|Sun)day';
const MONTH = `(?<month>${MONTHS.join('|')})`;
const TIME = '(?<hour>[01]\\d|2[0-3]):(?<minute>[0-5]\\d):(?<second>[0-5]\\d|60)';

/** `Sun, 06 Nov 1994 08:49:37 GMT`, `Sunday, 06-Nov-94 08:49:37 GMT` and `Sun Nov  6 08:49:37 1994`. */
const FORMATS = [
  `${WEEKDAY}, (?<day>\\d\\d) ${MONTH} (?<year>\\d{4}) ${TIME} GMT`,
  `${LONG_WEEKDAY}, (?<day>\\d\\d)-${MONTH}-(?<year>\\d\\d) ${TIME} GMT`,
  `${WEEKDAY} ${MONTH} (?<day>[ \\d]\\d) ${TIME} (?<year>\\d{4})`,
].map((source) => new RegExp(`^${source}$`));

/** The time in one of the three formats of RFC 9110, section 5.6.7, or NaN. `Date.parse` would also take `2030`. */
export function parseHttpDate(text: string): number {
  const parts = FORMATS.map((format) => format.exec(text)?.groups).find(Boolean);
  if (!parts) return NaN;
  const { year = '', month = '', day, hour, minute, second } = parts;
  const date = new Date(0);
  date.setUTCFullYear(
    year.length === 2 ? fullYearOf(Number(year)) : Number(year),
    MONTHS.indexOf(month),
    Number(day),
  );
  return date.getUTCDate() === Number(day)
    ? date.setUTCHours(Number(hour), Number(minute), Number(second))
    : NaN;
}

/** The latest year with these last digits that is at most 50 years ahead. */
function fullYearOf(lastDigits: number): number {
  const latest = new Date().getUTCFullYear() + 50;
  return latest - ((latest - lastDigits) % 100);
}
