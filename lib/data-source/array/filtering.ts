import type { Filter } from '../query/query.js';
import { valueTest } from '../query/value-test.js';
import type { ArrayField } from './array-fields.js';

type Predicate = (row: unknown) => boolean;

export function filterRows<Row>(
  rows: readonly Row[],
  filter: Filter<ArrayField> | undefined,
): readonly Row[] {
  return filter ? rows.filter(predicateOf(filter)) : rows;
}

function predicateOf(filter: Filter<ArrayField>): Predicate {
  if ('filters' in filter) {
    const predicates = filter.filters.map(predicateOf);
    const decisive = filter.logic === 'or';
    return (row) => {
      for (const predicate of predicates) if (predicate(row) === decisive) return decisive;
      return !decisive;
    };
  }
  const { orNull, isNegated } = filter;
  const { read } = filter.field;
  const test = valueTest(filter);
  return (row) => {
    const value = read(row);
    return (value === null ? orNull : test(value)) !== isNegated;
  };
}
