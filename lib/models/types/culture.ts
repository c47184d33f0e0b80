import { boundedCache } from '../../core/bounded-cache.js';

export type DatePart = 'year' | 'month' | 'day';

/** How a locale writes numbers and dates, learnt from `Intl`. */
export interface Culture {
  readonly name: string;
  /** Captures the sign, whole part, fraction and exponent. */
  readonly numberPattern: RegExp;
  readonly dateOrder: readonly DatePart[];
  /** Month names, long and short, to their numbers. Keys are `foldWord`ed. */
  readonly months: ReadonlyMap<string, number>;
  /** The words for AM and PM, to the hours that they add. Keys are `foldWord`ed. */
  readonly dayPeriods: ReadonlyMap<string, number>;
  /** Words that only join the parts of a date, such as `de`. */
  readonly fillers: ReadonlySet<string>;
  /** False where years are counted from another era, so that 2567 is not read as a Gregorian year. */
  readonly isGregorian: boolean;
}

const SAMPLE_TIME = Date.UTC(2031, 10, 22, 14, 5);

/** Undefined for a locale that is malformed or unknown, which must not fall back to the server's own. */
export const cultureOf = boundedCache(200, (locale): Culture | undefined => {
  try {
    const [name] = Intl.NumberFormat.supportedLocalesOf(locale);
    return name === undefined ? undefined : describe(name);
  } catch {
    return undefined;
  }
});

export function foldWord(word: string): string {
  return word.toLowerCase().replace(/[.\s]/g, '');
}

function describe(name: string): Culture {
  const partsOf = (options: Intl.DateTimeFormatOptions, time = SAMPLE_TIME): Intl.DateTimeFormatPart[] =>
    new Intl.DateTimeFormat(name, { ...options, timeZone: 'UTC', calendar: 'gregory' }).formatToParts(time);
  const wordOf = (type: string, parts: Intl.DateTimeFormatPart[]): string =>
    foldWord(parts.find((part) => part.type === type)?.value ?? '');

  const months = new Map<string, number>();
  for (const style of [{ month: 'long' }, { month: 'short' }] as const) {
    for (let month = 0; month < 12; month++) {
      // Some languages inflect a month's name when a day stands beside it.
      for (const options of [style, { ...style, day: 'numeric' } as const]) {
        months.set(wordOf('month', partsOf(options, Date.UTC(2031, month, 15))), month + 1);
      }
    }
  }
  const dayPeriods = new Map(Object.entries({ am: 0, pm: 12 }));
  for (const hours of [0, 12]) {
    const parts = partsOf({ hour: 'numeric', hour12: true }, Date.UTC(2031, 0, 1, hours + 3));
    dayPeriods.set(wordOf('dayPeriod', parts), hours);
  }
  const numericDate = partsOf({});
  const literals = [...numericDate, ...partsOf({ dateStyle: 'long', timeStyle: 'short' })].filter(
    (part) => part.type === 'literal',
  );
  return {
    name,
    numberPattern: numberPatternOf(name),
    dateOrder: numericDate
      .map((part) => part.type)
      .filter((type) => type === 'year' || type === 'month' || type === 'day'),
    months,
    dayPeriods,
    fillers: new Set(literals.flatMap((part) => part.value.toLowerCase().match(/[\p{L}\p{M}]+/gu) ?? [])),
    isGregorian: new Intl.DateTimeFormat(name).resolvedOptions().calendar === 'gregory',
  };
}

/** Separators must stand where the culture puts them, so that a German `1.5` is an error rather than 15. */
function numberPatternOf(name: string): RegExp {
  const parts = new Intl.NumberFormat(name, { numberingSystem: 'latn' }).formatToParts(123456789.5);
  const symbol = (type: string): string => parts.find((part) => part.type === type)?.value ?? '';
  // People type a plain space or apostrophe where typesetters use a special one.
  const group = symbol('group').replace(/\s/, '\\s').replace(/['’]/, "'’");
  const size = parts.filter((part) => part.type === 'integer').at(-2)?.value.length ?? 3;
  const grouped = `[1-9]\\d{0,${size - 1}}(?:[${group}]\\d{${size}})*[${group}]\\d{3}`;
  return new RegExp(`^([+−-]?)(${grouped}|\\d*)(?:[${symbol('decimal')}](\\d*))?([eE][+-]?\\d+)?$`);
}
