import { types } from 'node:util';
import type { Field, FieldKind } from '../fields/field.js';
import type { Dialect } from './dialects/dialect.js';
import type { SqlColumn } from './sql-engine.js';
import { storedKindOf, Transformer } from './transformer.js';

/** Text that means the same between quotes to every database, and that no library takes for a parameter. */
const PLAIN_TEXT = /^[\p{L}\p{N} _.,+/()-]*$/u;

interface Transformed extends Pick<Field, 'refusals'> {
  readonly column: SqlColumn;
  readonly transformer?: Transformer;
}

/**
 * Makes a column mean what its rows show. A boolean or an enum has few values, so SQL itself translates them.
 * Anything else keeps its transformer, and refuses what that cannot carry over.
 */
export function throughTransformer(
  field: Field,
  column: SqlColumn,
  declared: FieldKind,
  dialect: Dialect,
): Transformed {
  const { kind } = field;
  const isCalendar = kind === 'day' || kind === 'time' || (kind === 'date' && column.storage === 'day');
  if (!column.transformer || isCalendar || kind === 'unknown') return { column };
  const storedKind = storedKindOf(column.transformer, declared, kind);
  const transformer = new Transformer(column.transformer, kind, storedKind);
  // TypeORM gives nulls to `from` too, which may well show them as 0 or false.
  const forNull = column.isNullable === false ? null : (transformer.show(null) ?? null);

  const isPlain = transformer.changesNothing && !column.members && !field.type?.values;
  const translated = isPlain ? undefined : translate(field, column, transformer, forNull, dialect);
  if (translated) {
    const { isNullable, isMany, mayBeMany } = column;
    return { column: { sql: translated, type: column.type, isNullable, isMany, mayBeMany } };
  }
  const { refusals } = transformer;
  if (forNull === null) return { column, transformer, refusals };
  const storedForNull = transformer.store(forNull);
  const standIn = types.isDate(storedForNull)
    ? dialect.dateLiteral(storedForNull)
    : literalOf(storedForNull, storedKind);
  if (standIn)
    return { column: { ...column, sql: `COALESCE(${column.sql}, ${standIn})` }, transformer, refusals };
  const reason = 'its transformer shows null as a value. Have it give null for null';
  return { column, transformer, refusals: { ...refusals, filter: reason, order: reason, sum: reason } };
}

/** A `CASE` from each stored value to the one shown, if they are few and can be written as literals. */
function translate(
  { kind, type }: Field,
  { sql, members }: SqlColumn,
  transformer: Transformer,
  forNull: unknown,
  dialect: Dialect,
): string | undefined {
  const values = kind === 'boolean' ? [true, false] : type?.values;
  const stored = members ?? values?.map((value) => transformer.store(value));
  if (!stored || stored.every((one) => transformer.show(one) === one && forNull === null)) return undefined;
  const storedKind = members ? 'text' : transformer.storedKind;
  const branches = stored.map((one) => [literalOf(one, storedKind), literalOf(transformer.show(one), kind)]);
  if (branches.flat().includes(undefined)) return undefined;

  const subject = storedKind === 'text' ? dialect.exact(sql) : sql;
  const cases = branches.map(([from, to]) => `WHEN ${subject} = ${from} THEN ${to}`).join(' ');
  // `text === 'Y'` shows every other text as false.
  const forOthers = kind === 'boolean' ? transformer.show(storedKind === 'text' ? '?' : 7) : null;
  const [ifNull, otherwise] = [forNull, forOthers].map((value) => literalOf(value, kind) ?? 'NULL');
  return `(CASE WHEN ${sql} IS NULL THEN ${ifNull} ${cases} ELSE ${otherwise} END)`;
}

/** These come from the app's transformer, never from a request. */
function literalOf(value: unknown, kind: FieldKind): string | undefined {
  if (value === null || value === undefined || types.isDate(value)) return undefined;
  // One byte, as MySQL's `bit` is read and written.
  if (Buffer.isBuffer(value)) return value.length === 1 ? String(value[0]) : undefined;
  if (kind === 'boolean') return Number(value) ? 'TRUE' : 'FALSE';
  if (kind === 'text') return PLAIN_TEXT.test(String(value)) ? `'${String(value)}'` : undefined;
  return Number.isFinite(Number(value)) ? String(Number(value)) : undefined;
}
