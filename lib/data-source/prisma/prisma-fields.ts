import { type BindingType, Decimal } from '../../models/types/binding-type.js';
import { type Field, fieldOf, scalarOf } from '../fields/field.js';
import { misuse } from '../result/result.options.js';
import type { Args, Delegate } from './prisma-types.js';

/** Which of Prisma's filters a field has. */
export type Storage = 'int' | 'bigint' | 'float' | 'decimal' | 'text' | 'uuid' | 'enum' | 'plain';

export interface Relation {
  readonly name: string;
  readonly isMany: boolean;
  readonly isOptional: boolean;
}

/** Where a field is in a Prisma model. */
export interface Located {
  /** The relations that lead to it. */
  readonly relations: readonly Relation[];
  readonly leaf: string;
  readonly isNullable: boolean;
  readonly storage: Storage;
}

export type PrismaField = Field & Located;

const TYPES: Record<string, BindingType> = {
  String,
  Int: Number,
  BigInt,
  Float: Number,
  Decimal,
  Boolean,
  DateTime: Date,
};

const SOME_UUID = '00000000-0000-0000-0000-000000000000';

/** For each kind, the filters that tell its storages apart. The first that Prisma accepts decides. */
const TRIALS: Record<Field['kind'], readonly (readonly [filter: Args, storage: Storage])[]> = {
  number: [
    [{ gt: 1e30, lt: '0.5' }, 'decimal'],
    [{ gt: 1, lt: '1' }, 'bigint'],
    [{ gt: 1e30 }, 'float'],
    [{ gt: 1 }, 'int'],
  ],
  text: [
    [{ contains: 'a', mode: 'insensitive' }, 'text'],
    [{ gt: SOME_UUID, mode: 'default' }, 'uuid'],
    [{ in: [] }, 'enum'],
  ],
  boolean: [[{ equals: true, not: { equals: true } }, 'plain']],
  date: [[{ gt: new Date(0), notIn: [] }, 'plain']],
  day: [[{ gt: new Date(0), notIn: [] }, 'plain']],
  time: [[{ gt: new Date(0), notIn: [] }, 'plain']],
  unknown: [[{}, 'plain']],
};

const known = new WeakMap<Delegate, Map<string, Located>>();

/** A listed field with the type that its model gives it, where a row class gave none or said `string`. */
export function typedField(listed: Field, model: Delegate): Field | undefined {
  const type = TYPES[model.fields[listed.name]?.typeName ?? ''];
  const own = type && fieldOf(listed.name, scalarOf(type));
  const isBetter = listed.kind === 'unknown' || (listed.kind === 'text' && own && own.kind !== 'text');
  return isBetter ? own : listed;
}

/**
 * Finds a field in a model. Prisma's client does not say what may be null or what a relation holds, but it refuses
 * a filter that does not fit. So each question is a `findMany` of no rows, which never reaches the database.
 */
export async function locate(field: Field, model: Delegate): Promise<PrismaField> {
  const cache = known.get(model) ?? new Map<string, Located>();
  known.set(model, cache);
  const key = `${field.kind} ${field.name}`;
  const located = cache.get(key) ?? (await ask(field, model));
  cache.set(key, located);
  const isMany = located.relations.some((relation) => relation.isMany);
  return { ...field, ...located, isMany, refusals: refusalsOf(field, located) };
}

async function ask({ name, kind, type }: Field, model: Delegate): Promise<Located> {
  const relations: Relation[] = [];
  const accepts = async (member: string, filter: unknown): Promise<boolean> => {
    try {
      await model.findMany({ where: through(relations, { [member]: filter }), take: 0 });
      return true;
    } catch (error) {
      if ((error as Error).name === 'PrismaClientValidationError') return false;
      throw error;
    }
  };
  const refuse = (): never => {
    const what = type ? `compare as ${type.expected}` : 'sort by';
    throw misuse(
      `"${name}" is no field that the Prisma model can ${what}. Correct the fields or key option.`,
    );
  };

  const path = name.split('.');
  const leaf = path.pop() as string;
  for (const step of path) {
    const isMany = !(await accepts(step, { is: {} }));
    if (isMany && !(await accepts(step, { some: {} }))) refuse();
    relations.push({ name: step, isMany, isOptional: isMany || (await accepts(step, { is: null })) });
  }
  for (const [filter, storage] of TRIALS[kind]) {
    if (!(await accepts(leaf, filter))) continue;
    if (storage === 'enum' && (await accepts(leaf, { contains: 'a' })))
      throw misuse(
        'it runs through Prisma on PostgreSQL only, since elsewhere Prisma cannot choose to ignore case.',
      );
    return { relations, leaf, storage, isNullable: await accepts(leaf, { equals: null }) };
  }
  return refuse();
}

/** A filter on a related model as one on the first. */
function through(relations: readonly Relation[], where: Args): Args {
  return relations.reduceRight(
    (inner, { name, isMany }) => ({ [name]: { [isMany ? 'some' : 'is']: inner } }),
    where,
  );
}

function refusalsOf({ kind, type }: Field, { relations, storage }: Located): Field['refusals'] {
  const related = "Prisma aggregates no relation's field. Make it a field of a view";
  return {
    ...(storage === 'uuid' && {
      match: 'Prisma cannot search within a uuid. Leave it out of the search option',
    }),
    ...(storage === 'enum' && !type?.values && { filter: 'it is an enum. List it with enumOf' }),
    ...((storage === 'uuid' || kind === 'boolean') && { extreme: 'Prisma has none for its type' }),
    ...(relations.length > 0 && { sum: related, extreme: related }),
  };
}
