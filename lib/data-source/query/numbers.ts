const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+ -]?\d{1,3})?$/i;
const INTEGER = /^[+-]?\d+$/;
const MAX_LENGTH = 100;
/** Any decimal of this many digits survives being a double. */
const SAFE_DIGITS = 15;

/** The text, if it is a finite number. An unescaped `1e+21` arrives as `1e 21`, and gets its plus back. */
export function numberTextOf(text: string): string | undefined {
  if (text.length > MAX_LENGTH || !NUMBER.test(text)) return undefined;
  const repaired = text.replace(' ', '+');
  return Number.isFinite(Number(repaired)) ? repaired : undefined;
}

/** A number where JavaScript holds it exactly. A long bigint or decimal stays text, which JSON can carry. */
export function exactNumber(text: string): number | string {
  const value = Number(text);
  if (INTEGER.test(text)) return Number.isSafeInteger(value) ? value + 0 : text;
  if (/e/i.test(text) || String(value) === text) return value;
  return /[1-9](?:\d*[1-9])?/.exec(text.replace('.', ''))?.[0][SAFE_DIGITS] === undefined ? value : text;
}

/** For comparing and adding in memory, where a long integer is a bigint and a long decimal is rounded. */
export function toNumeric(value: string | bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) || !INTEGER.test(String(value)) ? number : BigInt(value);
}
