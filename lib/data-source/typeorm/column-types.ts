import type { EntityMetadata } from 'typeorm';
import { type BindingType, enumOf } from '../../models/types/binding-type.js';
import { typeOfSqlType } from '../fields/sql-types.js';
import type { SqlColumn, SqlDialectName } from '../sql/sql-engine.js';
import { storageOf } from '../sql/storage.js';

export type ColumnMetadata = EntityMetadata['columns'][number];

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
  // `@ViewColumn()` names no SQL type, so only the property's own type can tell.
  if (!name)
    return { type: transformer ? undefined : propertyTypeOf(column), storage: 'unknown', transformer };
  return { type: typeOfSqlType(name), storage: storageOf(name, dialect), transformer };
}

function nameOf({ type, generationStrategy, referencedColumn }: ColumnMetadata): string {
  if ((referencedColumn?.generationStrategy ?? generationStrategy) === 'uuid') return 'uuid';
  if ((type as unknown) === Date) return 'datetime';
  return (typeof type === 'string' ? type : (type?.name ?? '')).toLowerCase();
}

function propertyTypeOf({ target, propertyName }: ColumnMetadata): BindingType | undefined {
  const type: unknown =
    typeof target === 'function' && Reflect.getMetadata('design:type', target.prototype, propertyName);
  return [String, Number, Boolean, Date].find((simple) => simple === type);
}
