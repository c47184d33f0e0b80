import { conditionsIn, type Query } from '../query/query.js';
import { Selection } from './selection.js';
import type { SqlDialectName, SqlEngine } from './sql-engine.js';
import type { SqlField, Storage } from './sql-fields.js';
import { NEVER, Sql, sql } from './sql.js';

const STORAGES: Record<SqlDialectName, Record<string, Storage>> = {
  postgres: {
    date: 'day',
    uuid: 'uuid',
    real: 'float',
    float4: 'float',
    money: 'money',
    inet: 'inet',
    char: 'padded',
    character: 'padded',
  },
  mysql: { date: 'day', uuid: 'uuid', float: 'float' },
  sqlite: { date: 'day' },
};

/** The only text that `char(n)` or `inet` would compare wrongly: padding, and a piece of an IP address. */
const DEPENDS_ON_STORAGE = / $|^[\da-f]*[.:/][\da-f.:/]*$/i;

/** How a column compares, by the name of its SQL type in lower case. */
export function storageOf(sqlType: string, dialect: SqlDialectName): Storage {
  return STORAGES[dialect]?.[sqlType];
}

/**
 * Asks the database how it stores those of a query's fields whose engine does not know, if the answer could
 * change the result. It takes one query, which reads no row. Gives the storage by field name.
 */
export async function askStorage(
  engine: SqlEngine<unknown>,
  query: Query<SqlField>,
): Promise<Map<string, Storage>> {
  const { dialect } = engine;
  const fields = dialect === 'sqlite' ? [] : fieldsInDoubt(query, dialect);
  if (fields.length === 0) return new Map();
  const aliases = new Selection('q');
  const questions = fields.map(({ name, column }) => {
    const value = sql`(${engine.select(column.sql, NEVER)})`;
    // MySQL cannot name a type, but only a date turns into a number of eight digits.
    const type =
      dialect === 'postgres'
        ? sql`CAST(pg_typeof(${value}) AS text)`
        : sql`IF(COALESCE(${value}, DATE '2000-01-01') + 0 = 20000101, 'date', '')`;
    return sql`${type} AS ${aliases.add(name)}`;
  });
  const [record = {}] = await engine.run(sql`SELECT ${Sql.join(questions, ', ')}`);
  return new Map(fields.map(({ name }) => [name, storageOf(String(record[aliases.add(name)]), dialect)]));
}

function fieldsInDoubt({ filter, levels, aggregates }: Query<SqlField>, dialect: SqlDialectName): SqlField[] {
  const computed = [...aggregates, ...levels.flatMap((level) => level.aggregates)];
  const uses = [
    ...conditionsIn(filter).filter(({ operands }) => operands.length > 0),
    ...[...levels, ...computed.filter(({ name }) => name !== 'count')].map(({ field }) => ({
      field,
      operands: [],
    })),
  ];
  const inDoubt = uses.filter(({ field: { column, kind, type }, operands }) => {
    if (column.storage ? column.storage !== 'unknown' : column.type) return false;
    if (kind === 'date' || dialect !== 'postgres') return kind === 'date';
    if (kind === 'text') return operands.some((operand) => DEPENDS_ON_STORAGE.test(String(operand)));
    return type?.name === 'number' || type?.name === 'decimal';
  });
  return [...new Map(inDoubt.map(({ field }) => [field.name, field])).values()];
}
