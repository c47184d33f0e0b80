import type { Order } from '../query/query.js';
import { compareCodePoints } from '../query/text.js';
import type { Comparable } from '../query/value-test.js';
import type { ArrayField } from './array-fields.js';

type Value = Comparable | null;

/** Sorting a few rows again and again costs more than letting some gather first. */
const MIN_BATCH = 64;

// A fixed locale, so that the order does not depend on the server's.
const collate = new Intl.Collator('en').compare;

/** Ascending, with null first. Only equal values tie, so that each group stays together. */
export function compareValues(left: Value, right: Value): number {
  if (left === right) return 0;
  if (left === null) return -1;
  if (right === null) return 1;
  if (typeof left === 'string')
    return collate(left, right as string) || compareCodePoints(left, right as string);
  return left < (right as number) ? -1 : left > (right as number) ? 1 : 0;
}

/**
 * The first `count` rows in order; ties stay as they came. Only rows that may be among them are kept and
 * sorted, so an early page costs about one comparison for each row.
 */
export function firstInOrder<Row>(
  rows: readonly Row[],
  orders: readonly Order<ArrayField>[],
  count: number,
): Row[] {
  if (orders.length === 0) return rows.slice(0, count);
  const readers = orders.map(({ field }) => field.read);
  const signs = orders.map(({ isDescending }) => (isDescending ? -1 : 1));
  const kept: { row: Row; values: Value[] }[] = [];
  let last: Value[] | undefined;

  const precedes = (row: Row, values: Value[]): boolean => {
    for (let index = 0; index < readers.length; index++) {
      const order = compareValues(readers[index]!(row), values[index] as Value);
      if (order !== 0) return order * signs[index]! < 0;
    }
    return false;
  };
  const settle = (): void => {
    kept.sort((a, b) => {
      for (let index = 0; index < signs.length; index++) {
        const order = compareValues(a.values[index] as Value, b.values[index] as Value);
        if (order !== 0) return order * signs[index]!;
      }
      return 0;
    });
    kept.length = Math.min(kept.length, count);
    last = kept.at(-1)?.values;
  };

  const capacity = count + Math.max(count, MIN_BATCH);
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] as Row;
    if (last && !precedes(row, last)) continue;
    if (kept.push({ row, values: readers.map((read) => read(row)) }) >= capacity) settle();
  }
  settle();
  return kept.map(({ row }) => row);
}
