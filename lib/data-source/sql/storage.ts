import { conditionsIn, type Operand, type Query } from '../query/query.js';
import { Selection } from './selection.js';
import type { SqlDialectName, SqlEngine } from './sql-engine.js';
import type { SqlField, Storage } from './sql-fields.js';
import { NEVER, Sql, sql } from './sql.js';

/** A field in a condition, a group or an aggregate. */
interface Use {
  readonly field: SqlField;
  readonly operands?: readonly Operand[];
  readonly isAggregate?: boolean;
}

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

/** The only text that `char(n)` or `inet` would compare wrongly: padding, or a piece of an IP address or its mask. */
const DEPENDS_ON_STORAGE = / $|^[\da-f]*[.:/][\da-f.:/]*$|^(?:32?|1?28?|1|8)$/i;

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
  const questions = fields.map(({ name, column, kind }) => {
    const value = sql`(${engine.select(column.sql, NEVER)})`;
    const type = dialect === 'postgres' ? sql`CAST(pg_typeof(${value}) AS text)` : mysqlTypeOf(value, kind);
    return sql`${type} AS ${aliases.add(name)}`;
  });
  const [record = {}] = await engine.run(sql`SELECT ${Sql.join(questions, ', ')}`);
  return new Map(fields.map(({ name }) => [name, storageOf(String(record[aliases.add(name)]), dialect)]));
}

/**
 * MySQL cannot name a type, but a default for a null takes on the column's. Only a date turns into a number of eight
 * digits, and only a type as short as a float leaves 0.1 without further digits.
 */
function mysqlTypeOf(value: Sql, kind: SqlField['kind']): Sql {
  return kind === 'date'
    ? sql`IF(COALESCE(${value}, DATE '2000-01-01') + 0 = 20000101, 'date', '')`
    : sql`IF(CONCAT(COALESCE(${value}, CAST(0.1 AS FLOAT))) = '0.1', 'float', '')`;
}

function fieldsInDoubt({ filter, levels, aggregates }: Query<SqlField>, dialect: SqlDialectName): SqlField[] {
  const computed = [...aggregates, ...levels.flatMap((level) => level.aggregates)];
  const uses: Use[] = [
    ...conditionsIn(filter).filter(({ operands }) => operands.length > 0),
    ...levels.map(({ field }) => ({ field })),
    ...computed.filter(({ name }) => name !== 'count').map(({ field }) => ({ field, isAggregate: true })),
  ];
  const inDoubt = uses.filter((use) => dependsOnStorage(use, dialect));
  return [...new Map(inDoubt.map(({ field }) => [field.name, field])).values()];
}

function dependsOnStorage(
  { field, operands = [], isAggregate = false }: Use,
  dialect: SqlDialectName,
): boolean {
  const { column, kind, type } = field;
  if (column.storage ? column.storage !== 'unknown' : column.type) return false;
  if (kind === 'date') return true;
  const isFraction = type?.name === 'number' || type?.name === 'decimal';
  if (dialect === 'mysql')
    return isFraction && (isAggregate || operands.some((one) => Math.fround(Number(one)) !== Number(one)));
  if (kind === 'text') return isAggregate || operands.some((one) => DEPENDS_ON_STORAGE.test(String(one)));
  return isFraction;
}
