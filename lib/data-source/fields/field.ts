import type { BindingType } from '../../models/types/binding-type.js';
import type { ScalarType } from '../../models/types/scalar-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';

/** How values compare. A field is `unknown` where nothing tells, as in an array that holds only nulls. */
export type FieldKind = 'text' | 'number' | 'boolean' | 'date' | 'day' | 'time' | 'unknown';

/** What a request may ask of a field, each with the words by which an error names it. */
export const FIELD_USES = {
  filter: 'filter by',
  equality: 'look for a value of',
  anyCase: 'ignore the letter case of',
  match: 'look for a part of',
  order: 'order the values of',
  extreme: 'take the min or max of',
  sum: 'add up',
} as const;

export type FieldUse = keyof typeof FIELD_USES;

/** Something that rows can be filtered, sorted, grouped or aggregated by. */
export interface Field {
  /** Its path as the app spells it. */
  readonly name: string;
  readonly kind: FieldKind;
  readonly type: ScalarType | undefined;
  /** The type of its TypeORM column, for a row class that is an entity. Null for one such as JSON. */
  readonly columnType?: ScalarType | null;
  /** Set for a field of a to-many relation, by which rows can only be filtered. */
  readonly isMany?: boolean;
  /** The uses that its engine would answer wrongly, each with the reason and the fix. */
  readonly refusals?: Readonly<Partial<Record<FieldUse, string>>>;
}

/** For a type that is known to be simple. */
export function scalarOf(type: BindingType): ScalarType {
  return scalarTypeOf(type) as ScalarType;
}

export const TEXT = scalarOf(String);
export const NUMBER = scalarOf(Number);
export const BOOLEAN = scalarOf(Boolean);
export const DATE = scalarOf(Date);

export function fieldOf(name: string, type: ScalarType | undefined): Field {
  return { name, type, kind: kindOf(type) };
}

/** Whether its values are exact text, which must never pass through a double. */
export function isDecimal({ type }: Pick<Field, 'type'>): boolean {
  return type?.name === 'decimal';
}

function kindOf(type: ScalarType | undefined): FieldKind {
  switch (type?.name) {
    case 'string':
    case 'uuid':
      return 'text';
    case 'number':
    case 'int':
    case 'bigint':
    case 'decimal':
      return 'number';
    case 'enum':
      return type.values?.every((value) => typeof value === 'number') ? 'number' : 'text';
    case 'boolean':
    case 'date':
      return type.name;
    case 'dateOnly':
      return 'day';
    case 'timeOnly':
      return 'time';
    default:
      return 'unknown';
  }
}

/** The name among `names` that a client means: the same spelling, or else the same but for letter case. */
export function matchName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(wanted)) return wanted;
  const folded = wanted.toLowerCase();
  return names.find((name) => name.toLowerCase() === folded);
}
