import { TEXT } from '../../fields/field.js';
import { DAY, ISO_DAY, LAST_TIME } from '../../query/days.js';
import type { FilterOperator, FilterValue } from '../../request/descriptors.js';
import { isBlank, memberOf, type Posted, type Reading } from '../../request/reading.js';
import { type FieldFilters, lookUp, type MaybeFilter, type PeriodTest } from '../field-filters.js';
import type { GridInput } from '../grid-format.js';
import { calendarPeriod, instantAt, instantPeriod } from '../periods.js';

const MINUTE = 60_000;

export const TEXT_OPERATORS: Record<string, FilterOperator> = {
  contains: 'contains',
  doesNotContain: 'doesnotcontain',
  equals: 'eq',
  doesNotEqual: 'neq',
  startsWith: 'startswith',
  endsWith: 'endswith',
  isAnyOf: 'in',
};

export const NUMBER_OPERATORS: Record<string, FilterOperator> = {
  '=': 'eq',
  '!=': 'neq',
  '>': 'gt',
  '>=': 'gte',
  '<': 'lt',
  '<=': 'lte',
  isAnyOf: 'in',
};

export const DATE_OPERATORS: Record<string, PeriodTest> = {
  is: 'within',
  not: 'outside',
  after: 'after',
  onOrAfter: 'from',
  before: 'before',
  onOrBefore: 'through',
};

/** Reads one entry of `filterModel.items`. */
export function readFilterItem(item: Posted, { reading, fields }: GridInput): MaybeFilter {
  const [named, posted] = [memberOf(item, 'operator'), memberOf(item, 'value')];
  const name = reading.scalar<string>(named, TEXT);
  const isBlankTest = name === 'isEmpty' || name === 'isNotEmpty';
  // The filter panel sends its row before anything is typed into it.
  const hasValue = !isBlank(posted) && (posted.input?.value as unknown[] | undefined)?.length !== 0;
  const filters = (isBlankTest || hasValue) && fields.filtersNamedAt(memberOf(item, 'field'), item, reading);
  if (!filters) return undefined;
  if (isBlankTest) return filters.isBlank(name === 'isEmpty');

  if (filters.isDate) {
    const test = lookUp(DATE_OPERATORS, name);
    return test ? readDate(test, posted, filters, reading) : filters.refuseOperator(name, named);
  }
  if (name === 'is' || name === 'not') {
    const value = reading.value(posted);
    // The grid shows a null boolean as false.
    if (name === 'is' && filters.field.kind === 'boolean' && String(value) === 'false')
      return filters.is('neq', true);
    return filters.isExactly(name === 'is' ? 'eq' : 'neq', value);
  }
  const operator = lookUp(filters.isText ? TEXT_OPERATORS : filters.isQuantity ? NUMBER_OPERATORS : {}, name);
  if (!operator) return filters.refuseOperator(name, named);
  const trim = (value: FilterValue): FilterValue =>
    filters.isText && typeof value === 'string' ? value.trim() : value;
  return filters.is(
    operator,
    operator === 'in' ? reading.values(posted).map(trim) : trim(reading.value(posted)),
  );
}

/** A `date` column sends its day as midnight in UTC, and a `dateTime` column an instant that it means to the minute. */
function readDate(test: PeriodTest, posted: Posted, filters: FieldFilters, reading: Reading): MaybeFilter {
  const { field } = filters;
  const text = String(reading.value(posted));
  const instant = instantAt(text, ISO_DAY.test(text) ? 'UTC' : reading.timeZone);
  if (!instant) return reading.refuse(posted, 'must be a date such as 2031-03-09T14:05:00Z');
  const time = instant.getTime();
  const day = time % DAY === 0 && calendarPeriod(instant.toISOString().slice(0, 10), field, reading.timeZone);
  if (day) return filters.inPeriod(test, day);

  const start = new Date(Math.floor(time / MINUTE) * MINUTE);
  if (field.kind === 'day' || (test !== 'within' && test !== 'outside'))
    return filters.inPeriod(test, instantPeriod(start, field, reading.timeZone));
  const end = start.getTime() + MINUTE;
  return filters.inPeriod(test, { start, end: end > LAST_TIME ? null : new Date(end) });
}
