import type { EntityMetadata } from 'typeorm';
import { type BindingType, enumOf, Uuid } from '../../models/types/binding-type.js';
import type { SqlColumn, SqlDialectName } from '../sql/sql-engine.js';

export type ColumnMetadata = EntityMetadata['columns'][number];

// Integers are `Number` as they are in an array, where `quantity > 1.5` is a fair question.
const TYPES: readonly (readonly [names: RegExp, type: BindingType])[] = [
  [/^(bigint|int8|unsigned big int)$/, BigInt],
  [
    /^(number|(tiny|small|medium)?int[24]?|integer|year|dec(imal)?|numeric|fixed|real|float[48]?|double.*)$/,
    Number,
  ],
  [/^bool(ean)?$/, Boolean],
  [/^(date|datetime|timestamp.*)$/, Date],
  [/^uuid$/, Uuid],
  [/char|^(string|(tiny|medium|long|ci)?text|clob|time|time with.*|timetz)$/, String],
];

const SHORT_FLOATS: Partial<Record<SqlDialectName, string[]>> = {
  postgres: ['real', 'float4'],
  mysql: ['float'],
};

/** What a column's metadata says about comparing it. JSON, arrays and blobs have no type. */
export function traitsOf(column: ColumnMetadata, dialect: SqlDialectName): Omit<SqlColumn, 'sql'> {
  if (column.isArray) return {};
  const transformers = [column.transformer ?? []].flat();
  const transformer: SqlColumn['transformer'] = transformers[0] && {
    to: (value) => transformers.reduce((result, one) => one.to(result), value),
    from: (value) => transformers.reduceRight((result, one) => one.from(result), value),
  };
  const name = nameOf(column);
  if (column.enum && name.endsWith('enum'))
    return { type: enumOf(column.enum), members: column.enum, transformer };
  const [, type] = TYPES.find(([names]) => names.test(name)) ?? [];
  return { type, storage: storageOf(name, dialect), transformer };
}

function nameOf({ type, generationStrategy, referencedColumn }: ColumnMetadata): string {
  if ((referencedColumn?.generationStrategy ?? generationStrategy) === 'uuid') return 'uuid';
  if ((type as unknown) === Date) return 'datetime';
  return (typeof type === 'string' ? type : type.name).toLowerCase();
}

function storageOf(name: string, dialect: SqlDialectName): SqlColumn['storage'] {
  if (name === 'date') return 'day';
  if (name === 'uuid') return dialect === 'sqlite' ? undefined : 'uuid';
  return SHORT_FLOATS[dialect]?.includes(name) ? 'float' : undefined;
}
