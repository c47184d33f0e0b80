import type { Type } from '@nestjs/common';

/** A type that TypeScript cannot emit: `Int`, `Decimal`, `DateOnly`, `TimeOnly`, `Uuid`, an enum or a collection. */
export type TypeDescriptor =
  | { readonly kind: 'int' | 'decimal' | 'dateOnly' | 'timeOnly' | 'uuid' }
  | { readonly kind: 'enum'; readonly members: ReadonlyMap<string, string | number> }
  | { readonly kind: 'array' | 'set'; readonly item: BindingType }
  | { readonly kind: 'map'; readonly key: BindingType; readonly value: BindingType };

/**
 * What a value binds to: `String`, `Number`, `Int`, `BigInt`, `Decimal`, `Boolean`, `Date`, `DateOnly`,
 * `TimeOnly`, `Uuid`, `Buffer` (from Base64), `FormFile`, a class, or the result of `enumOf`, `arrayOf`, `setOf`
 * or `mapOf`. `Object` takes whatever was sent. For a class that is declared further down, give an arrow function
 * that returns it.
 */
export type BindingType = Type | BigIntConstructor | TypeDescriptor | (() => BindingType);

/** A whole number that JavaScript holds exactly. */
export const Int: TypeDescriptor = { kind: 'int' };

/** A number as exact text, such as `'10.50'`, for money. It keeps its decimal places and has no exponent. */
export const Decimal: TypeDescriptor = { kind: 'decimal' };

/** A day of the calendar as text, such as `'2031-03-04'`. No time zone shifts it. */
export const DateOnly: TypeDescriptor = { kind: 'dateOnly' };

/** A time of day as text, such as `'14:30:00'`. It always has seconds, and a fraction only if one was sent. */
export const TimeOnly: TypeDescriptor = { kind: 'timeOnly' };

/** A UUID, bare or hyphenated, with or without braces. It binds hyphenated and in lower case. */
export const Uuid: TypeDescriptor = { kind: 'uuid' };

/**
 * A member of a TypeScript enum, by name or value, or of a list of values. Letter case is ignored.
 *
 * @example
 * ```ts
 * class Shirt {
 *   @BindProperty({ type: enumOf(['S', 'M', 'L']) }) size!: string; // size=m gives 'M'
 * }
 * ```
 */
export function enumOf(members: readonly (string | number)[] | object): TypeDescriptor {
  const byName = members as Record<string, string | number>;
  const entries = Array.isArray(members)
    ? members.map((value: string | number) => [String(value), value] as const)
    : // A numeric enum also maps each number back to its name.
      Object.entries(byName).filter(
        ([name, value]) => typeof value === 'number' || !isReverse(name, byName[value]),
      );
  return { kind: 'enum', members: new Map(entries) };
}

/**
 * An array, from repeated keys, indexes, or a JSON or XML list.
 *
 * @example
 * ```ts
 * class Search {
 *   @BindProperty({ type: arrayOf(Int) }) ids!: number[]; // ids=8&ids=3
 * }
 * ```
 */
export function arrayOf(item: BindingType): TypeDescriptor {
  return { kind: 'array', item };
}

/**
 * A `Set`, from anything that `arrayOf` reads.
 *
 * @example
 * ```ts
 * class Search {
 *   @BindProperty({ type: setOf(String) }) tags!: Set<string>; // tags=new&tags=sale
 * }
 * ```
 */
export function setOf(item: BindingType): TypeDescriptor {
  return { kind: 'set', item };
}

/**
 * A `Map`, from `stock[fig]=4`, `stock.fig=4`, key and value pairs, or an object.
 *
 * @example
 * ```ts
 * class Shop {
 *   @BindProperty({ type: mapOf(String, Int) }) stock!: Map<string, number>;
 * }
 * ```
 */
export function mapOf(key: BindingType, value: BindingType): TypeDescriptor {
  return { kind: 'map', key, value };
}

/** Calls the arrow function that stands for a class declared later. */
export function unwrapType(type: unknown): unknown {
  return typeof type === 'function' && !type.prototype ? unwrapType(type()) : type;
}

function isReverse(name: string, forward: unknown): boolean {
  return typeof forward === 'number' && String(forward) === name;
}
