import { TEXT } from '../../fields/field.js';
import type { CompositeFilterDescriptor, FilterOperator } from '../../request/descriptors.js';
import { isBlank, memberOf, type Posted, type Reading } from '../../request/reading.js';
import {
  type FieldFilters,
  join,
  lookUp,
  type MaybeFilter,
  type PeriodTest,
  rootFilter,
} from '../field-filters.js';
import type { GridInput } from '../grid-format.js';
import { dayOrInstant } from '../periods.js';

export const TEXT_TYPES: Record<string, FilterOperator> = {
  equals: 'eq',
  notEqual: 'neq',
  contains: 'contains',
  notContains: 'doesnotcontain',
  startsWith: 'startswith',
  endsWith: 'endswith',
};

/** What each type means for a number, and for a date. */
export const COMPARISONS: Record<string, readonly [FilterOperator, PeriodTest]> = {
  equals: ['eq', 'within'],
  notEqual: ['neq', 'outside'],
  lessThan: ['lt', 'before'],
  lessThanOrEqual: ['lte', 'through'],
  greaterThan: ['gt', 'after'],
  greaterThanOrEqual: ['gte', 'from'],
};

/** Reads `filterModel`, which has a filter under the id of each filtered column. */
export function readFilterModel({ find, reading, fields }: GridInput): CompositeFilterDescriptor | undefined {
  const parts = reading.entries(find('filterModel')).map(([id, model]) => {
    const filters = fields.filtersOf(id, model, reading);
    return filters && readModel(model, filters, 1, reading);
  });
  return rootFilter(parts);
}

function readModel(model: Posted, filters: FieldFilters, depth: number, reading: Reading): MaybeFilter {
  if (isBlank(model)) return undefined;
  if (!model.input?.hasMembers) return reading.refuse(model, 'must be an object');
  reading.checkDepth(depth, model);
  const readAll = (models: Posted[]): MaybeFilter[] =>
    models.map((one) => readModel(one, filters, depth + 1, reading));

  const filterType = reading.scalar<string>(memberOf(model, 'filterType'), TEXT);
  if (filterType === 'set') return readSet(memberOf(model, 'values'), filters, reading);
  if (filterType === 'multi') return join('and', readAll(reading.items(memberOf(model, 'filterModels'))));
  const operator = memberOf(model, 'operator');
  if (isBlank(operator)) return readCondition(model, filters, reading);
  // Up to version 31 the first two conditions are also sent by name, and before 29.2 only so.
  const list = memberOf(model, 'conditions');
  const conditions = list.input
    ? reading.items(list)
    : ['condition1', 'condition2'].map((name) => memberOf(model, name));
  return join(reading.logic(operator), readAll(conditions));
}

/** A set filter lists the values that are ticked, with null for the blanks. */
function readSet(posted: Posted, filters: FieldFilters, reading: Reading): MaybeFilter {
  const values = reading.values(posted);
  return filters.is('in', values.includes(null) ? [...values, ''] : values);
}

function readCondition(model: Posted, filters: FieldFilters, reading: Reading): MaybeFilter {
  const posted = memberOf(model, 'type');
  const type = reading.scalar<string>(posted, TEXT);
  if (type === 'blank' || type === 'notBlank') return filters.isBlank(type === 'blank');
  if (filters.field.kind === 'boolean' && (type === 'true' || type === 'false'))
    return filters.is('eq', type === 'true');

  const [first, second] = (filters.isDate ? ['dateFrom', 'dateTo'] : ['filter', 'filterTo']).map((name) =>
    memberOf(model, name),
  ) as [Posted, Posted];
  // Dropping a date filter on a number, or the reverse, for want of a value would show every row.
  if (isBlank(first) && !isBlank(memberOf(model, filters.isDate ? 'filter' : 'dateFrom')))
    return reading.problems.add(first, `is required, since the field is ${filters.isDate ? 'a' : 'no'} date`);
  if (filters.isDate || filters.isQuantity) {
    if (type === 'inRange') {
      if (isBlank(first) || isBlank(second)) return undefined;
      return join('and', [
        compare(['gt', 'after'], first, filters, reading),
        compare(['lt', 'before'], second, filters, reading),
      ]);
    }
    const comparison = lookUp(COMPARISONS, type);
    return comparison ? compare(comparison, first, filters, reading) : filters.refuseOperator(type, posted);
  }
  const operator = filters.isText && lookUp(TEXT_TYPES, type);
  if (!operator) return filters.refuseOperator(type, posted);
  return isBlank(first) ? undefined : filters.is(operator, reading.value(first));
}

function compare(
  [operator, test]: readonly [FilterOperator, PeriodTest],
  posted: Posted,
  filters: FieldFilters,
  reading: Reading,
): MaybeFilter {
  if (isBlank(posted)) return undefined;
  const value = reading.value(posted);
  if (!filters.isDate)
    return join('and', [
      filters.is(operator, value),
      operator === 'neq' ? filters.isBlank(false) : undefined,
    ]);
  const period = dayOrInstant(String(value), filters.field, reading.timeZone);
  return period
    ? filters.inPeriod(test, period)
    : reading.refuse(posted, 'must be a date such as 2031-03-09');
}
