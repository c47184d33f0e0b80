import type { Filter } from '../query/query.js';
import { valueTest } from '../query/value-test.js';
import type { ArrayField } from './array-fields.js';

type Predicate = (row: unknown) => boolean;

export function filterRows<Row>(
  rows: readonly Row[],
  filter: Filter<ArrayField> | undefined,
): readonly Row[] {
  if (!filter) return rows;
  const passes = predicateOf(filter);
  // A plain loop, which V8 runs faster than `Array.prototype.filter` with a predicate that it cannot inline.
  const matches: Row[] = [];
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index] as Row;
    if (passes(row)) matches.push(row);
  }
  return matches;
}

function predicateOf(filter: Filter<ArrayField>): Predicate {
  if ('filters' in filter) {
    // Text is the slowest to test, so it is left for the rows that nothing else has decided.
    const cost = (one: Filter<ArrayField>): number => Number('filters' in one || one.field.kind === 'text');
    const predicates = filter.filters.toSorted((a, b) => cost(a) - cost(b)).map(predicateOf);
    return predicates.reduce((first, second) =>
      filter.logic === 'or' ? (row) => first(row) || second(row) : (row) => first(row) && second(row),
    );
  }
  const { orNull, isNegated } = filter;
  const { read } = filter.field;
  const test = valueTest(filter);
  return (row) => {
    const value = read(row);
    return (value === null ? orNull : test(value)) !== isNegated;
  };
}
