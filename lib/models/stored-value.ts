import type { Type } from '@nestjs/common';
import { isPlainObject } from '../core/plain-object.js';
import { annotationsOf } from './annotations.js';
import { BIND_PROPERTY, type BindPropertyOptions } from './bind-property.decorator.js';
import { transformerStorage } from './transformer-storage.js';
import { type TypeDescriptor, unwrapType } from './types/binding-type.js';
import { Refusal, type TextConventions } from './types/scalar-type.js';
import { scalarTypeOf } from './types/scalar-types.js';

/** Gives a value that was saved as JSON its classes and dates back. What does not fit is kept as it is. */
export function reviveStored(value: unknown, wrapped: unknown, conventions: TextConventions): unknown {
  const type = unwrapType(wrapped);
  if (Array.isArray(value)) {
    const item =
      isPlainObject(type) && 'item' in type ? (type as TypeDescriptor & { item: unknown }).item : type;
    // In place, so that the session and the handler go on sharing the array.
    value.forEach((one, index) => (value[index] = reviveStored(one, item, conventions)));
    return value;
  }
  const scalar = scalarTypeOf(type);
  if (scalar) {
    const converted =
      typeof value === 'string'
        ? scalar.fromText(value, conventions)
        : scalar.name === 'bytes' || scalar.name === 'decimal'
          ? scalar.fromJson(value, conventions)
          : undefined;
    return converted === undefined || converted instanceof Refusal ? value : converted;
  }
  const isClass = typeof type === 'function' && ![Object, Array, Map, Set].includes(type as never);
  if (!isClass || !isPlainObject(value)) return value;

  const instance = new (type as Type<Record<string, unknown>>)();
  for (const [property, stored] of Object.entries(value)) {
    if (property === '__proto__') continue;
    Reflect.set(instance, property, reviveStored(stored, propertyType(type as Type, property), conventions));
  }
  return instance;
}

function propertyType(owner: Type, property: string): unknown {
  const options = annotationsOf(owner, property).get(BIND_PROPERTY) as BindPropertyOptions | undefined;
  const typeFunction = transformerStorage.findTypeMetadata(owner, property)?.typeFunction;
  const named = options?.type ?? (typeFunction?.length === 0 ? typeFunction() : undefined);
  return named ?? Reflect.getMetadata('design:type', owner.prototype, property);
}
