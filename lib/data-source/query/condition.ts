import type { Field, FieldUse } from '../fields/field.js';
import type { FilterOperator, FilterValue } from '../request/descriptors.js';
import { type Condition, isTextMatch } from './query.js';

type Meaning = readonly [test: Condition['test'], isNegated?: boolean, values?: readonly FilterValue[]];

const MEANINGS: Record<FilterOperator, Meaning> = {
  eq: ['in'],
  neq: ['in', true],
  in: ['in'],
  lt: ['lt'],
  lte: ['lte'],
  gt: ['gt'],
  gte: ['gte'],
  contains: ['contains'],
  doesnotcontain: ['contains', true],
  startswith: ['startswith'],
  doesnotstartwith: ['startswith', true],
  endswith: ['endswith'],
  doesnotendwith: ['endswith', true],
  isnull: ['in', false, [null]],
  isnotnull: ['in', true, [null]],
  isempty: ['in', false, ['']],
  isnotempty: ['in', true, ['']],
  isnullorempty: ['in', false, [null, '']],
  isnotnullorempty: ['in', true, [null, '']],
};

export function testOf(operator: FilterOperator): Condition['test'] {
  return MEANINGS[operator][0];
}

/** Settles what nulls and negation mean once, so that no two engines can differ on it. */
export function conditionOf<F extends Field>(
  field: F,
  operator: FilterOperator,
  sent: readonly FilterValue[],
  ignoresCase: boolean,
): Condition<F> {
  const [test, isNegated = false, values = sent] = MEANINGS[operator];
  const isText = field.kind === 'text';
  const operands = values.filter((value) => value !== null).filter((value) => isText || value !== '');
  return {
    field,
    test: operands.length > 0 ? test : 'in',
    operands,
    orNull: test === 'in' && values.includes(null),
    isNegated,
    ignoresCase: ignoresCase && isText && operands.some((operand) => operand !== ''),
  };
}

/** What a condition asks of its field. */
export function usesOf({ test, operands, ignoresCase }: Condition): FieldUse[] {
  if (operands.length === 0) return ['filter'];
  const hasCase = (text: string): boolean => text.toLowerCase() !== text.toUpperCase();
  const own = test === 'in' ? 'equality' : isTextMatch(test) ? 'match' : 'order';
  return ignoresCase && operands.map(String).some(hasCase) ? ['filter', own, 'anyCase'] : ['filter', own];
}
