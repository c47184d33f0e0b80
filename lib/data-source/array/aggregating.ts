import { isDecimal } from '../fields/field.js';
import { averageOf, fromUnits, placesOf } from '../query/decimals.js';
import { exactNumber } from '../query/numbers.js';
import type { Aggregate } from '../query/query.js';
import type { Comparable } from '../query/value-test.js';
import type { AggregateValue } from '../result/outcome.js';
import type { ArrayField } from './array-fields.js';
import { compareValues } from './sorting.js';

export function aggregateRows(
  rows: readonly unknown[],
  aggregates: readonly Aggregate<ArrayField>[],
): AggregateValue[] {
  return rows.length === 0 ? [] : aggregates.map((aggregate) => [aggregate, compute(rows, aggregate)]);
}

function compute(rows: readonly unknown[], { field, name }: Aggregate<ArrayField>): unknown {
  if (name === 'count') return rows.length;
  if (name === 'min' || name === 'max') return extreme(rows, field, name === 'min' ? -1 : 1);
  const values = rows.map(field.read).filter((value) => value !== null) as (number | bigint)[];
  const total = isDecimal(field) ? sumDecimals(values as bigint[], rows.map(field.show)) : sum(values);
  return name === 'sum' ? total : averageOf(total, values.length, isDecimal(field));
}

/** The sum has as many places as the value that has most, as it would in SQL. */
function sumDecimals(units: readonly bigint[], shown: readonly unknown[]): string {
  const places = shown.reduce<number>((most, value) => Math.max(most, placesOf(value)), 0);
  return fromUnits(
    units.reduce((total, one) => total + one, 0n),
    places,
  );
}

function extreme(rows: readonly unknown[], field: ArrayField, sign: number): unknown {
  let best: Comparable | null = null;
  let bestRow: unknown;
  for (const row of rows) {
    const value = field.read(row);
    if (value === null || (best !== null && compareValues(value, best) * sign <= 0)) continue;
    best = value;
    bestRow = row;
  }
  return field.show(bestRow);
}

/** Neumaier's summation, so that many prices add up as a decimal column's would. Integers add up exactly. */
function sum(values: readonly (number | bigint)[]): number | string {
  let total = 0;
  let lost = 0;
  let magnitude = 0;
  for (const value of values) {
    const term = Number(value);
    const next = total + term;
    lost += Math.abs(total) >= Math.abs(term) ? total - next + term : term - next + total;
    total = next;
    magnitude += Math.abs(term);
  }
  const isInteger = (value: number | bigint): boolean =>
    typeof value === 'bigint' || Number.isSafeInteger(value);
  if (magnitude <= Number.MAX_SAFE_INTEGER || !values.every(isInteger)) return total + (lost || 0);
  return exactNumber(String(values.reduce<bigint>((exact, value) => exact + BigInt(value), 0n)));
}
