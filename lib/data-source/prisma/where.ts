import { DAY, LAST_TIME } from '../query/days.js';
import { integersAround } from '../query/decimals.js';
import { type Condition, type Filter, isTextMatch, type Operand } from '../query/query.js';
import { valueTest } from '../query/value-test.js';
import type { PrismaField, Relation } from './prisma-fields.js';
import type { Args } from './prisma-types.js';

/** A `where`, or a test that every row or none passes. Prisma drops an empty `OR` that is nested in another. */
export type Where = Args | boolean;

const MATCHES = { contains: 'contains', startswith: 'startsWith', endswith: 'endsWith' };
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;
const INTEGER_BITS = { int: 31n, bigint: 63n };

export function whereOf(filter: Filter<PrismaField> | undefined): Where {
  if (!filter) return true;
  if ('filters' in filter) return combine(filter.logic === 'or' ? 'OR' : 'AND', filter.filters.map(whereOf));
  const { field, operands, orNull, isNegated } = filter;
  const hasValue = !field.isNullable || { [field.leaf]: { not: null } };
  const test = operands.length > 0 && testOf(filter);
  const nullPasses = orNull !== isNegated;
  // Nulls are ruled out first, since in SQL the `NOT` of a comparison with null is not true.
  const decides = combine('AND', [hasValue, isNegated === nullPasses ? test : not(test)]);
  return within(field.relations, nullPasses ? not(decides) : decides, nullPasses);
}

/** The rows that have no value of a field, or with `false` the others. */
export function whereNull(field: PrismaField, isNull = true): Where {
  return whereOf({ field, test: 'in', operands: [], orNull: true, isNegated: !isNull, ignoresCase: false });
}

export function combine(logic: 'AND' | 'OR', parts: readonly Where[]): Where {
  const deciding = logic === 'OR';
  if (parts.includes(deciding)) return deciding;
  const open = parts.filter((part) => part !== !deciding);
  return open.length > 1 ? { [logic]: open } : (open[0] ?? !deciding);
}

function not(where: Where): Where {
  return typeof where === 'boolean' ? !where : { NOT: where };
}

/** A related row that is missing counts as null, as it does in a left join. */
function within(relations: readonly Relation[], where: Where, nullPasses: boolean): Where {
  return relations.reduceRight<Where>((inner, { name, isMany, isOptional }) => {
    const found = inner && { [name]: { [isMany ? 'some' : 'is']: inner === true ? {} : inner } };
    const missing = nullPasses && isOptional && { [name]: isMany ? { none: {} } : { is: null } };
    return combine('OR', [found, missing]);
  }, where);
}

/** What a value that is not null must pass. */
function testOf(condition: Condition<PrismaField>): Where {
  const { field, test, operands } = condition;
  const { storage, kind } = field;
  if (storage === 'int' || storage === 'bigint') return integerTest(condition, INTEGER_BITS[storage]);
  if (kind === 'text') return textTest(condition);
  if (kind === 'date' || kind === 'time') {
    // Prisma holds a time of day as a time on the first day of 1970.
    const dates = operands.map((one) =>
      kind === 'time' ? new Date(`1970-01-01T${String(one)}Z`) : (one as Date),
    );
    return combine(
      'OR',
      dates.map((date) => instantTest(field, test, date)),
    );
  }
  if (kind === 'boolean') {
    const passing = [false, true].filter((value) => valueTest(condition)(Number(value)));
    return combine(
      'OR',
      passing.map((value) => ({ [field.leaf]: value })),
    );
  }
  const parameterOf = (operand: Operand): unknown => {
    if (kind === 'number') return storage === 'decimal' ? String(operand) : Number(operand);
    return new Date(String(operand));
  };
  return compare(field, test, operands.map(parameterOf));
}

function compare({ leaf }: PrismaField, test: string, values: readonly unknown[], mode?: Args): Where {
  return values.length > 0 && { [leaf]: { [test]: test === 'in' ? values : values[0], ...mode } };
}

function textTest(condition: Condition<PrismaField>): Where {
  const { field, test, ignoresCase } = condition;
  const texts = condition.operands.map(String);
  // An enum has few values, so the test runs here and the database only looks up those that pass.
  if (field.storage === 'enum')
    return compare(field, 'in', field.type?.values?.filter(valueTest(condition)) ?? texts);
  if (field.storage === 'uuid') {
    const uuids = texts.map((text) => (ignoresCase ? text.toLowerCase() : text));
    return compare(
      field,
      test,
      uuids.filter((text) => UUID.test(text)),
    );
  }
  const mode = ignoresCase ? { mode: 'insensitive' } : undefined;
  // To ignore case, the database takes the padding off a `@db.Char(n)`, which then differs from what its row shows.
  const padded = mode && test === 'in' ? texts.filter((text) => text.endsWith(' ')) : [];
  if (!isTextMatch(test))
    return combine('OR', [compare(field, test, texts, mode), compare(field, test, padded)]);
  // Prisma puts the text into a `LIKE` pattern as it stands.
  return compare(
    field,
    MATCHES[test],
    texts.map((text) => text.replace(/[\\%_]/g, '\\$&')),
    mode,
  );
}

/** Prisma would cut a fraction off, and the database refuse a number that the column cannot hold. */
function integerTest({ field, test, operands }: Condition<PrismaField>, bits: bigint): Where {
  const fits = (value: bigint): boolean => value >= -(2n ** bits) && value < 2n ** bits;
  const parameterOf = (value: bigint): unknown => (field.storage === 'int' ? Number(value) : value);
  const bounds = operands.map((operand) => integersAround(operand as number | string));
  if (test === 'in')
    return compare(
      field,
      test,
      bounds.flatMap(([floor, ceiling]) => (floor === ceiling && fits(floor) ? [parameterOf(floor)] : [])),
    );
  const [[floor, ceiling]] = bounds as [[bigint, bigint]];
  const bound = test === 'gt' || test === 'lte' ? floor : ceiling;
  return fits(bound) ? compare(field, test, [parameterOf(bound)]) : bound > 0n === test.startsWith('lt');
}

/**
 * A row shows a time to the millisecond, so a value stands for every microsecond until the next. The comparison
 * with the value itself is for a `@db.Date` column, beside which the database cuts both to their day.
 */
function instantTest(field: PrismaField, test: Condition['test'], date: Date): Where {
  const own = compare(field, test, [date]);
  const last = field.kind === 'time' ? DAY - 1 : LAST_TIME;
  if (test === 'lt' || test === 'gte' || date.getTime() >= last) return own;
  const next = new Date(date.getTime() + 1);
  if (test === 'gt') return { [field.leaf]: { gt: date, gte: next } };
  return combine('OR', [own, { [field.leaf]: { lt: next, ...(test === 'in' && { gte: date }) } }]);
}
