import type { Type } from '@nestjs/common';
import { lineageOf } from '../../core/lineage.js';
import { BIND_PROPERTY, type BindPropertyOptions } from '../../models/bind-property.decorator.js';
import { annotationsOf } from '../../models/annotations.js';
import { transformerStorage } from '../../models/transformer-storage.js';
import { inferType, isVague } from '../../models/type-inference.js';
import { type BindingType, DateOnly, unwrapType } from '../../models/types/binding-type.js';
import type { ScalarType } from '../../models/types/scalar-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { type Rule, rulesOf } from '../../models/validation-metadata.js';
import { isExcluded } from './exclusion.js';
import { type Field, fieldOf } from './field.js';
import { typeOfSqlType } from './sql-types.js';

// Classes may refer to each other in circles.
const MAX_PATH_LENGTH = 4;

interface ColumnArguments {
  readonly target: unknown;
  readonly propertyName: string;
  readonly options?: {
    readonly select?: boolean;
    readonly type?: unknown;
    readonly transformer?: unknown;
    readonly array?: boolean;
  };
  /** The class of an embedded entity. */
  readonly type?: () => unknown;
}

/** The simple properties that a class declares, with those of the classes nested in it. */
export function fieldsOfClass(type: Type, path: readonly string[] = []): Field[] {
  const rules = rulesOf(type);
  const columns = typeOrmArguments('columns', type);
  const embeddeds = typeOrmArguments('embeddeds', type);
  const exposed = (transformerStorage as unknown as ExposeStorage).getExposedMetadatas(type);
  const decorated = [...exposed, ...columns, ...embeddeds].map((one) => one.propertyName);
  const properties = new Set([...rules.keys(), ...decorated]);

  return [...properties].flatMap((property) => {
    const isUnselected = columns.some(
      (one) => one.propertyName === property && one.options?.select === false,
    );
    if (isUnselected || isExcluded(type, property)) return [];
    const own = [...path, property];
    const embedded = embeddeds.find((one) => one.propertyName === property)?.type?.();
    const declared = embedded ?? typeOf(type, property, rules.get(property) ?? []);
    const scalar = scalarTypeOf(declared);
    if (scalar?.name === 'bytes') return [];
    // TypeScript records `Object` for `string | null`. The column or the rows will tell.
    if (scalar || declared === Object) {
      const column = columns.find((one) => one.propertyName === property);
      return { ...fieldOf(own.join('.'), scalar), columnType: column && columnTypeOf(column) };
    }
    const isNested = typeof declared === 'function' && !isVague(declared) && own.length < MAX_PATH_LENGTH;
    return isNested && !path.includes(property) ? fieldsOfClass(declared as Type, own) : [];
  });
}

interface ExposeStorage {
  getExposedMetadatas(target: Type): { propertyName: string }[];
}

function typeOf(owner: Type, property: string, rules: readonly Rule[]): unknown {
  const options = annotationsOf(owner, property).get(BIND_PROPERTY) as BindPropertyOptions | undefined;
  const designType: unknown = Reflect.getMetadata('design:type', owner.prototype, property);
  if (designType === Array) return Array;
  if (options?.type) return unwrapType(options.type);
  // `@IsDateString()` describes how a date is posted, and a row holds the date itself.
  if (designType === Date) return Date;
  const named = transformerStorage.findTypeMetadata(owner, property)?.typeFunction?.();
  return inferType(rules, designType, named as BindingType | undefined);
}

/** Undefined behind a transformer, where the column does not tell what rows show. */
function columnTypeOf({
  options: { type, transformer, array } = {},
}: ColumnArguments): ScalarType | null | undefined {
  if (transformer) return undefined;
  if (array) return null;
  if (typeof type !== 'string') return scalarTypeOf(type) ?? null;
  const name = type.toLowerCase();
  return (
    scalarTypeOf(name === 'date' ? DateOnly : name.endsWith('enum') ? String : typeOfSqlType(name)) ?? null
  );
}

/** TypeORM keeps what `@Column` says in a global, so an entity can be a row class without loading TypeORM. */
function typeOrmArguments(kind: 'columns' | 'embeddeds', type: Type): ColumnArguments[] {
  const { typeormMetadataArgsStorage: storage } = globalThis as {
    typeormMetadataArgsStorage?: Record<typeof kind, ColumnArguments[]>;
  };
  const lineage: unknown[] = lineageOf(type);
  return storage?.[kind].filter(({ target }) => lineage.includes(target)) ?? [];
}
