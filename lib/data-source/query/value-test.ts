import { toNumeric } from './numbers.js';
import type { Condition, Operand, Ordering } from './query.js';
import { compareCodePoints, foldCase } from './text.js';

/** A value as it is compared in memory. Dates and booleans are numbers. */
export type Comparable = string | number | bigint;

type Test<T> = (value: T) => boolean;

/** Whether a value passes a condition, leaving aside nulls and negation. */
export function valueTest(condition: Condition): Test<Comparable> {
  if (condition.field.kind !== 'text') return numberTest(condition.test, condition.operands.map(numberOf));
  const needles = condition.operands.map(String);
  if (!condition.ignoresCase) return textTest(condition.test, needles) as Test<Comparable>;
  const test = textTest(condition.test, needles.map(foldCase));
  return (value) => test(foldCase(value as string));
}

function numberOf(operand: Operand): number | bigint {
  return typeof operand === 'string' ? toNumeric(operand) : Number(operand);
}

function numberTest(test: Condition['test'], operands: readonly Comparable[]): Test<Comparable> {
  return test === 'in' ? isAmong(operands) : orderTest(test as Ordering, operands[0] as Comparable);
}

function textTest(test: Condition['test'], needles: readonly string[]): Test<string> {
  const [needle = ''] = needles;
  if (test === 'in') return isAmong(needles);
  if (test === 'contains') return (text) => text.includes(needle);
  if (test === 'startswith') return (text) => text.startsWith(needle);
  if (test === 'endswith') return (text) => text.endsWith(needle);
  const holds = orderTest(test, 0);
  return (text) => holds(compareCodePoints(text, needle));
}

function isAmong(operands: readonly Comparable[]): Test<Comparable> {
  const [only] = operands;
  if (operands.length === 1) return (value) => value === only;
  const set = new Set(operands);
  return (value) => set.has(value);
}

function orderTest(test: Ordering, bound: Comparable): Test<Comparable> {
  if (test === 'lt') return (value) => value < bound;
  if (test === 'lte') return (value) => value <= bound;
  return test === 'gt' ? (value) => value > bound : (value) => value >= bound;
}
