import { types } from 'node:util';
import { Column, is } from 'drizzle-orm';
import { enumOf } from '../../models/types/binding-type.js';
import { DATE } from '../fields/field.js';
import { typeOfSqlType } from '../fields/sql-types.js';
import type { SqlColumn, SqlDialectName } from '../sql/sql-engine.js';
import { storageOf } from '../sql/storage.js';
import type { Decoder } from './selection.js';

const TIMESTAMP = /^\d{4}-\d\d-\d\d \d\d:/;

/** What Drizzle knows about comparing a value. Of an expression it knows only how `mapWith` changes it. */
export function traitsOf(decoder: Decoder, dialect: SqlDialectName): Omit<SqlColumn, 'sql'> {
  const decode = (value: unknown): unknown => (value === null ? null : decoder.mapFromDriverValue(value));
  if (!is(decoder, Column))
    return { transformer: { to: (value) => value, from: (value) => toInstant(decode(value)) } };

  const { dataType, enumValues, columnType } = decoder;
  if (dataType === 'array' || dataType === 'json') return {};
  if (dataType === 'boolean') return { type: Boolean };
  if (enumValues && columnType.includes('Enum')) return { type: enumOf(enumValues), members: enumValues };
  const name = decoder
    .getSQLType()
    .toLowerCase()
    .replace(/ ?\(.*\)| unsigned/g, '');
  const traits = { type: typeOfSqlType(name), storage: storageOf(name, dialect) };
  // SQLite keeps a date as seconds or milliseconds.
  if (dataType === 'custom' || (dataType === 'date' && dialect === 'sqlite'))
    return { ...traits, transformer: { to: (value) => decoder.mapToDriverValue(value), from: decode } };
  return traits.type === Date
    ? { ...traits, transformer: { to: (value) => value, from: toInstant } }
    : traits;
}

/** Drizzle has drivers give times as text, and takes one without an offset for UTC. */
function toInstant(value: unknown): unknown {
  const date =
    typeof value === 'string' && TIMESTAMP.test(value) && DATE.fromText(value, { timeZone: 'UTC' });
  return types.isDate(date) ? date : value;
}

/** A parameter as Drizzle's own columns would send it. */
export function toParameter(value: unknown, dialect: SqlDialectName): unknown {
  if (!types.isDate(value)) return value;
  return dialect === 'mysql' ? value.toISOString().slice(0, -1).replace('T', ' ') : value.toISOString();
}
