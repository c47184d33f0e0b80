import { TEXT } from '../../fields/field.js';
import type { FilterOperator, FilterValue } from '../../request/descriptors.js';
import { isList, memberOf, type Posted, type Reading } from '../../request/reading.js';
import { type FieldFilters, join, lookUp, type MaybeFilter, type PeriodTest } from '../field-filters.js';
import type { GridInput } from '../grid-format.js';
import { dayOrInstant } from '../periods.js';

type Comparison = readonly [FilterOperator, PeriodTest];

/** What each type means for a date, and for the rest. */
export const COMPARISONS: Record<string, Comparison> = {
  '=': ['eq', 'within'],
  '!=': ['neq', 'notWithin'],
  '<': ['lt', 'before'],
  '<=': ['lte', 'through'],
  '>': ['gt', 'after'],
  '>=': ['gte', 'from'],
};

/** Reads the entries of `filter`. A list among them, at any depth, is an `or`. */
export function readFilters(list: Posted, input: GridInput, depth = 1): MaybeFilter[] {
  const { reading } = input;
  reading.checkDepth(depth, list);
  return reading.items(list).map((entry) => {
    if (isList(entry)) return join('or', readFilters(entry, input, depth + 1));
    return entry.input?.hasMembers ? readCondition(entry, input) : reading.refuse(entry, 'must be an object');
  });
}

function readCondition(entry: Posted, { reading, fields }: GridInput): MaybeFilter {
  const filters = fields.filtersNamedAt(memberOf(entry, 'field'), entry, reading);
  if (!filters) return undefined;
  const [named, posted] = [memberOf(entry, 'type'), memberOf(entry, 'value')];
  const type = reading.scalar<string>(named, TEXT);
  const comparison = lookUp(COMPARISONS, type);
  if (comparison) return compare(comparison, posted, filters, reading);
  if (type === 'in') {
    const values = [...reading.values(posted), ...(hasGap(posted) ? [null] : [])];
    const fits = (value: FilterValue): boolean => value === null || value === '' || filters.accepts(value);
    return values.length > 0 ? filters.isExactly('in', values.filter(fits)) : filters.every();
  }

  const isTextTest = filters.isText && (type === 'starts' || type === 'ends' || type === 'keywords');
  if (type !== 'like' && !isTextTest) return filters.refuseOperator(type, named);
  const value = reading.value(posted);
  const text = String(value ?? '');
  if (type === 'keywords') {
    const words = text.split(' ');
    return words.includes('')
      ? filters.every()
      : join(
          'or',
          words.map((word) => filters.is('contains', word)),
        );
  }
  if (value === null || text === '') return filters.is(value === null ? 'isnull' : 'isnotnull');
  if (type === 'like') return filters.hit(text) ?? filters.none();
  return filters.is(type === 'starts' ? 'startswith' : 'endswith', text);
}

/** Outside JSON the grid sends no key for a null, so `[null, 'a']` arrives as `value[1]=a`. */
function hasGap({ input }: Posted): boolean {
  const items = (input?.format === 'text' && input.items(false)) || [];
  return Number(items.at(-1)?.label) >= items.length;
}

function compare(
  [operator, test]: Comparison,
  posted: Posted,
  filters: FieldFilters,
  reading: Reading,
): MaybeFilter {
  const value = reading.value(posted);
  if (value === null || (value === '' && !filters.isText)) {
    if (operator === 'eq' || operator === 'neq')
      return filters.is(operator === 'eq' ? 'isnull' : 'isnotnull');
    // Outside JSON, the grid leaves out a value that is a `Date` object.
    return reading.problems.add(posted, 'is required. Give the grid a date as ISO text');
  }
  if (filters.isDate) {
    const period = dayOrInstant(String(value), filters.field, reading.timeZone);
    if (period) return filters.inPeriod(test, period);
  } else if (filters.accepts(value)) {
    return filters.isExactly(operator, value);
  }
  return operator === 'neq' ? filters.every() : filters.none();
}
