import { isDecimal } from '../fields/field.js';
import { casePairsFor } from './case-pairs.js';
import { toUnits } from './decimals.js';
import { toNumeric } from './numbers.js';
import { type Condition, isTextMatch, type Operand, type Ordering } from './query.js';
import { compareCodePoints, foldCase } from './text.js';

/** A value as it is compared in memory. Dates and booleans are numbers, and a `Decimal` is its units. */
export type Comparable = string | number | bigint;

type Test<T> = (value: T) => boolean;

/** A longer needle is not worth compiling. */
const MAX_PATTERN_LENGTH = 64;

/** Whether a value passes a condition, leaving aside nulls and negation. */
export function valueTest(condition: Condition): Test<Comparable> {
  const { field, operands } = condition;
  if (isDecimal(field)) return numberTest(condition.test, operands.map(toUnits) as bigint[]);
  // Days and times are ISO text, which sorts as they do.
  if (field.kind !== 'text' && field.kind !== 'day' && field.kind !== 'time')
    return numberTest(condition.test, operands.map(numberOf));
  const needles = operands.map(String);
  if (!condition.ignoresCase) return textTest(condition.test, needles) as Test<Comparable>;
  const folded = needles.map(foldCase);
  const pattern = patternOf(condition.test, folded);
  if (pattern) return (value) => pattern.test(value as string);
  const test = textTest(condition.test, folded);
  return (value) => test(foldCase(value as string));
}

/** Matches each letter in any of its cases, which saves making a folded copy of every row's text. */
function patternOf(test: Condition['test'], needles: readonly string[]): RegExp | undefined {
  const [needle = '', another] = needles;
  if ((test !== 'in' && !isTextMatch(test)) || another !== undefined || needle.length > MAX_PATTERN_LENGTH)
    return undefined;
  const pairs = casePairsFor(needles, false);
  const classes = Array.from(needle, (letter) => {
    const others = pairs.filter(([, to]) => to === letter).map(([from]) => from);
    const forms = [letter, letter.replace(/[a-z]/, (ascii) => ascii.toUpperCase()), ...others];
    return `[${forms.map((form) => `\\u{${form.codePointAt(0)?.toString(16)}}`).join('')}]`;
  });
  const start = test === 'in' || test === 'startswith' ? '^' : '';
  const end = test === 'in' || test === 'endswith' ? '$' : '';
  return new RegExp(start + classes.join('') + end, 'u');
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
