import { types } from 'node:util';
import { casePairsFor } from '../query/case-pairs.js';
import { dayOf, LAST_TIME } from '../query/days.js';
import { type Condition, type Filter, isTextMatch, type Operand, type Ordering } from '../query/query.js';
import { foldCase } from '../query/text.js';
import { valueTest } from '../query/value-test.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlField } from './sql-fields.js';
import { ALWAYS, isAmong, NEVER, Sql, sql } from './sql.js';
import { storedCondition } from './stored-values.js';

const SYMBOLS: Record<Ordering, string> = { lt: '<', lte: '<=', gt: '>', gte: '>=' };
const LOWER_CASE_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

/** A filter as a condition that is safe beside `AND`. */
export function whereOf(filter: Filter<SqlField> | undefined, dialect: Dialect, timeZone: string): Sql {
  if (!filter) return ALWAYS;
  if ('filters' in filter) {
    const parts = filter.filters.map((child) => whereOf(child, dialect, timeZone));
    return sql`(${Sql.join(parts, filter.logic === 'or' ? ' OR ' : ' AND ')})`;
  }
  const { field, operands, orNull, isNegated } = filter;
  const isNull = `${field.column.sql} IS NULL`;
  if (operands.length === 0) {
    if (orNull) return sql`${isNegated ? `${field.column.sql} IS NOT NULL` : isNull}`;
    return isNegated ? ALWAYS : NEVER;
  }
  const test = testOf(storedCondition(filter), dialect, timeZone);
  if (!isNegated) return orNull ? sql`(${isNull} OR ${test})` : test;
  return orNull ? sql`NOT (${isNull} OR ${test})` : sql`(${isNull} OR NOT (${test}))`;
}

/** What a value that is not null must pass. */
function testOf(condition: Condition<SqlField>, dialect: Dialect, timeZone: string): Sql {
  const { field, test, operands } = condition;
  const { column } = field;
  if (column.storage === 'day' && field.kind === 'date') return dayTest(condition, timeZone);
  if (column.members) return memberTest(condition, column.members);
  if (field.kind === 'text') return textTest(condition, dialect);
  if (field.kind === 'date' && dialect.toMilliseconds) return instantTest(condition, dialect);
  return compare(
    field.value,
    test,
    operands.map((operand) => parameterOf(operand, field, dialect)),
  );
}

function compare(subject: Sql | string, test: Condition['test'], values: readonly Sql[]): Sql {
  return test === 'in'
    ? isAmong(subject, values)
    : sql`${subject} ${SYMBOLS[test as Ordering]} ${values[0] as Sql}`;
}

function parameterOf(operand: Operand, { kind }: SqlField, dialect: Dialect): Sql {
  if (types.isDate(operand)) return dialect.date(operand);
  // Every database takes 1 and 0 for a boolean, whether it stores one as such or as a number.
  if (typeof operand === 'boolean') return Sql.value(Number(operand));
  return kind === 'number' ? dialect.number(operand) : Sql.value(operand);
}

/** A row shows a time to the millisecond, so a value stands for every microsecond until the next. */
function instantTest({ field: { value }, test, operands }: Condition<SqlField>, dialect: Dialect): Sql {
  const tests = (operands as Date[]).map((date) => {
    const start = dialect.date(date);
    if (test === 'lt' || test === 'gte' || date.getTime() >= LAST_TIME) return compare(value, test, [start]);
    const end = dialect.date(new Date(date.getTime() + 1));
    if (test === 'in') return sql`${value} >= ${start} AND ${value} < ${end}`;
    return compare(value, test === 'lte' ? 'lt' : 'gte', [end]);
  });
  return tests.length > 0 ? sql`(${Sql.join(tests, ' OR ')})` : NEVER;
}

function textTest({ field, test, operands, ignoresCase }: Condition<SqlField>, dialect: Dialect): Sql {
  const { column } = field;
  // A `char(n)` equals its text with any padding or none. A cast to text drops the padding, and `concat` keeps it.
  const isPadded = column.storage === 'padded';
  const sent = operands.map((one) =>
    isPadded && !isTextMatch(test) ? withoutPadding(String(one)) : String(one),
  );
  const text = isPadded && sent.some((one) => one.endsWith(' ')) ? `concat(${column.sql})` : column.sql;
  const needles = ignoresCase ? sent.map(foldCase) : sent;
  const values = needles.map(Sql.value);
  // Compared as what it is, so that its index serves. Other text would be an error there.
  if (column.storage === 'uuid' && test === 'in')
    return isAmong(column.sql, needles.filter((needle) => LOWER_CASE_UUID.test(needle)).map(Sql.value));

  const isOrdering = test !== 'in' && !isTextMatch(test);
  const subject = ignoresCase
    ? (column.folded ?? dialect.folded(text, casePairsFor(needles, isOrdering)))
    : dialect.exact(text);
  if (isTextMatch(test)) return dialect.matches(subject, test, needles[0] as string);
  return compare(isOrdering ? dialect.byCodePoint(subject) : subject, test, values);
}

function withoutPadding(text: string): string {
  return text.replace(/(?<! ) +$/, '');
}

/** An enum has few values, so the test runs here and the database only looks up those that pass. */
function memberTest(condition: Condition<SqlField>, members: readonly (string | number)[]): Sql {
  const passes = valueTest(condition);
  const passing = members.filter((member) =>
    passes(condition.field.kind === 'text' ? String(member) : member),
  );
  return isAmong(condition.field.column.sql, passing.map(String).map(Sql.value));
}

/** A day stands for its first instant in the request's time zone. */
function dayTest({ field, test, operands }: Condition<SqlField>, timeZone: string): Sql {
  const days = operands.map((operand) => dayOf(operand as Date, timeZone));
  if (test === 'in')
    return isAmong(
      field.value,
      days.filter(({ isStart }) => isStart).map(({ day }) => Sql.value(day)),
    );
  const [{ day, isStart }] = days as [ReturnType<typeof dayOf>];
  const within = test === 'lt' || test === 'lte' ? 'lte' : 'gt';
  return compare(field.value, isStart ? test : within, [Sql.value(day)]);
}
