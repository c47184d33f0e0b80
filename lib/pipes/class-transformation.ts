import type { Type } from '@nestjs/common';
import { TransformationType, type TransformMetadata, type TypeMetadata } from 'class-transformer';
import { lineageOf } from '../core/lineage.js';
import { transformerStorage } from '../models/transformer-storage.js';

export interface PropertyTransformation {
  readonly isExcluded: boolean;
  /** A method or a getter on the class's own prototype, which input must not replace. */
  readonly isReadOnly: boolean;
  readonly declaredType: TypeMetadata | undefined;
  readonly transforms: readonly TransformMetadata[];
}

/** What class-transformer's decorators say about one class, in one direction. */
export interface ClassTransformation {
  readonly type: unknown;
  readonly properties: ReadonlyMap<string, PropertyTransformation>;
  /** What holds for any other property. */
  readonly undeclared: PropertyTransformation;
  designTypeOf(property: string): unknown;
}

interface StorageInternals {
  readonly _typeMetadatas: Map<unknown, Map<string, unknown>>;
  getExposedMetadatas(type: unknown): unknown[];
  getExcludedProperties(type: unknown, direction: TransformationType): string[];
}

const storage = transformerStorage as typeof transformerStorage & StorageInternals;
const CONVERTED_TYPES: readonly unknown[] = [String, Number, Boolean, Date, Buffer];
const UNDECLARED = { isExcluded: false, isReadOnly: false, declaredType: undefined, transforms: [] };

const toClassPlans = new WeakMap<object, ClassTransformation | null>();
const toPlainPlans = new WeakMap<object, ClassTransformation | null>();

/** Null for a type that is no ordinary class, or that uses `@Expose`, a discriminator or a `Map`. */
export function transformationOf(type: unknown, direction: TransformationType): ClassTransformation | null {
  if (typeof type !== 'function') return null;
  const plans = direction === TransformationType.PLAIN_TO_CLASS ? toClassPlans : toPlainPlans;
  let plan = plans.get(type);
  if (plan === undefined)
    plans.set(type, (plan = isOrdinary(type as Type) ? planFor(type as Type, direction) : null));
  return plan;
}

function isOrdinary(type: Type): boolean {
  const { prototype } = type as { prototype?: object };
  if (CONVERTED_TYPES.includes(type) || prototype?.constructor !== type) return false;
  if ([Array, Map, Set].some((base) => type === base || prototype instanceof base)) return false;
  return storage.getStrategy(type) === 'none' && storage.getExposedMetadatas(type).length === 0;
}

function planFor(type: Type, direction: TransformationType): ClassTransformation | null {
  const prototype = type.prototype as object;
  const excluded = [...storage.getExcludedProperties(type, direction), '__proto__', 'constructor'];
  const decorated = lineageOf(type).flatMap((owner) =>
    [storage._typeMetadatas, storage._transformMetadatas].flatMap((all) => [
      ...(all.get(owner)?.keys() ?? []),
    ]),
  );
  const properties = new Map<string, PropertyTransformation>();
  for (const name of [...excluded, ...decorated, ...Object.getOwnPropertyNames(prototype)]) {
    const declaredType = storage.findTypeMetadata(type, name);
    if (declaredType?.options?.discriminator || declaredType?.reflectedType === Map) return null;
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
    properties.set(name, {
      isExcluded: excluded.includes(name),
      isReadOnly: descriptor !== undefined && !descriptor.set,
      declaredType,
      // One with groups runs only under the `groups` option, which is left to class-transformer.
      transforms: storage
        .findTransformMetadatas(type, name, direction)
        .filter(({ options }) => !options?.groups?.length),
    });
  }

  const designTypes = new Map<string, unknown>();
  const designTypeOf = (property: string): unknown => {
    const known = designTypes.get(property);
    if (known) return known;
    // Misses are not cached, because clients choose the names and could fill the cache.
    const found: unknown = Reflect.getMetadata('design:type', prototype, property);
    if (found) designTypes.set(property, found);
    return found;
  };
  return { type, properties, undeclared: UNDECLARED, designTypeOf };
}
