import { TEXT } from '../../fields/field.js';
import type { FilterOperator } from '../../request/descriptors.js';
import { isBlank, memberOf, type Posted, type Reading } from '../../request/reading.js';
import { type FieldFilters, lookUp, type MaybeFilter, type PeriodTest } from '../field-filters.js';
import { calendarPeriod, instantAt, instantPeriod } from '../periods.js';
import type { Column } from './columns.js';
import type { SearchReader } from './search.reader.js';

const EQUALITY: Record<string, FilterOperator> = { equal: 'eq', notEqual: 'neq' };

const OPERATORS: Record<string, Record<string, FilterOperator>> = {
  text: { ...EQUALITY, notContains: 'doesnotcontain', starts: 'startswith', ends: 'endswith' },
  num: { ...EQUALITY, greater: 'gt', greaterOrEqual: 'gte', less: 'lt', lessOrEqual: 'lte' },
};

const DATE_TESTS: Record<string, PeriodTest> = {
  equal: 'within',
  notEqual: 'notWithin',
  greater: 'after',
  less: 'before',
};

const MASKS = ['YYYY', 'YYYY-MM', 'YYYY-MM-DD'];

/** Reads what the ColumnControl extension adds to a column: a search, a list of ticked values, or both. */
export function readColumnControl(column: Column, searches: SearchReader, reading: Reading): MaybeFilter[] {
  const control = memberOf(column.posted, 'columnControl');
  const list = memberOf(control, 'list');
  const ticked = reading.values(list, true);
  const values = ticked.flatMap((value) => (value === '' || value === null ? ['', null] : [value]));
  return [
    readSearch(memberOf(control, 'search'), column, searches, reading),
    values.length > 0 ? searches.filtersOf(column, list)?.isExactly('in', values) : undefined,
  ];
}

function readSearch(search: Posted, column: Column, searches: SearchReader, reading: Reading): MaybeFilter {
  const [posted, named] = [memberOf(search, 'value'), memberOf(search, 'logic')];
  const logic = reading.scalar<string>(named, TEXT);
  if (logic === 'empty' || logic === 'notEmpty')
    return searches.filtersOf(column, search)?.isBlank(logic === 'empty');
  if (isBlank(posted)) return undefined;
  const type = reading.scalar<string>(memberOf(search, 'type'), TEXT) ?? 'text';
  if (type === 'text' && logic === 'contains') return searches.inColumn(posted, column);

  const filters = searches.filtersOf(column, search);
  if (!filters) return undefined;
  const suits = type === 'date' ? filters.isDate : type === 'num' ? filters.isQuantity : type === 'text';
  if (!suits) return filters.refuseOperator(type, memberOf(search, 'type'));
  if (type === 'date') {
    const test = lookUp(DATE_TESTS, logic);
    return test ? readDate(test, search, filters, reading) : filters.refuseOperator(logic, named);
  }
  const operator = lookUp(OPERATORS[type] ?? {}, logic);
  const isPartial = type === 'text' && !lookUp(EQUALITY, logic);
  if (!operator || (isPartial && !filters.isText)) return filters.refuseOperator(logic, named);
  const value = reading.value(posted);
  if (filters.accepts(value)) return filters.is(operator, value);
  return operator === 'neq' ? undefined : filters.none();
}

/** The extension compares dates in UTC, wherever the browser is. */
function readDate(test: PeriodTest, search: Posted, filters: FieldFilters, reading: Reading): MaybeFilter {
  const mask = reading.scalar<string>(memberOf(search, 'mask'), TEXT);
  if (mask && !MASKS.includes(mask))
    return reading.refuse(memberOf(search, 'mask'), `must be one of ${MASKS.join(', ')}`);
  const instant = instantAt(String(reading.value(memberOf(search, 'value'))), 'UTC');
  if (!instant) return undefined;
  const period = mask && calendarPeriod(instant.toISOString().slice(0, mask.length), filters.field, 'UTC');
  return filters.inPeriod(test, period || instantPeriod(instant, filters.field, 'UTC'));
}
