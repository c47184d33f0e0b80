const DECIMAL = /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i;
/** More decimal places than a MySQL column can have. Digits past these are cut off. */
const SCALE = 40;
const AVERAGE_PLACES = 20;

/** A decimal as a whole number of tiny units, which compares and adds up exactly. Null if it is no number. */
export function toUnits(value: unknown): bigint | null {
  const [, sign, whole = '', fraction = '', exponent = 0] = DECIMAL.exec(String(value)) ?? [];
  if (whole + fraction === '') return null;
  const digits = BigInt(sign + whole + fraction);
  const shift = SCALE + Number(exponent) - fraction.length;
  return shift < 0 ? digits / 10n ** BigInt(-shift) : digits * 10n ** BigInt(shift);
}

/** The text of so many units, with at least `places` decimal places. */
export function fromUnits(units: bigint, places = 0): string {
  const digits = String(units < 0n ? -units : units).padStart(SCALE + 1, '0');
  const fraction = digits.slice(-SCALE).replace(/0+$/, '').padEnd(places, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -SCALE)}${fraction && '.'}${fraction}`;
}

/** How many decimal places a value is written with. */
export function placesOf(value: unknown): number {
  return /\.(\d+)$/.exec(String(value))?.[1]?.length ?? 0;
}

/** A number, or what a driver or a decimal library makes of one, as plain decimal text. */
export function toDecimalText(value: unknown): string | null {
  const units = toUnits(value);
  return units === null ? null : fromUnits(units, placesOf(value));
}

/** The average of `count` values. That of a `Decimal` field is text, cut off after 20 places. */
export function averageOf(sum: unknown, count: number, isDecimal: boolean): number | string | null {
  if (count === 0) return null;
  if (!isDecimal) return Number(sum) / count;
  const step = 10n ** BigInt(SCALE - AVERAGE_PLACES);
  return fromUnits(((toUnits(sum) ?? 0n) / BigInt(count) / step) * step, placesOf(sum));
}

/** The nearest whole numbers at or below, and at or above, a value. */
export function integersAround(value: number | string): [floor: bigint, ceiling: bigint] {
  const [units, one] = [toUnits(value) ?? 0n, 10n ** BigInt(SCALE)];
  const [whole, sign] = [units / one, Math.sign(Number(value))];
  const isWhole = units % one === 0n && (units !== 0n || sign === 0);
  if (isWhole) return [whole, whole];
  return sign < 0 ? [whole - 1n, whole] : [whole, whole + 1n];
}
