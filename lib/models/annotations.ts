import type { Type } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { Allow } from 'class-validator';
import { lineageOf } from '../core/lineage.js';
import { transformerStorage } from './transformer-storage.js';

// `PartialType` and its kin copy only class-validator's and class-transformer's metadata. So our property
// decorators travel as transforms, in a group that nobody asks for and which therefore never runs.
const CARRIER_GROUP = 'nestjs-mvc-kit:annotation';
const ANNOTATION = Symbol.for(CARRIER_GROUP);

type Carrier = { [ANNOTATION]?: readonly [kind: string, data: unknown] };

export const NO_ANNOTATIONS: ReadonlyMap<string, unknown> = new Map();

/** A property decorator that records `data` under `kind`. */
export function annotation(kind: string, data: unknown): PropertyDecorator {
  const carrier = Object.assign(({ value }: { value: unknown }) => value, { [ANNOTATION]: [kind, data] });
  return Transform(carrier, { groups: [CARRIER_GROUP] });
}

/** The same, for a decorator that also declares the property, to us and to `ValidationPipe`'s whitelist. */
export function declaringAnnotation(kind: string, data: unknown): PropertyDecorator {
  return (target, property) => {
    annotation(kind, data)(target, property);
    Allow()(target, property);
  };
}

/** A property's annotations by kind. A subclass's replace its parent's of the same kind. */
export function annotationsOf(type: Type, property: string): Map<string, unknown> {
  const transforms = lineageOf(type).flatMap(
    (owner) => transformerStorage._transformMetadatas.get(owner)?.get(property) ?? [],
  );
  const found = transforms.map(({ transformFn }) => (transformFn as Carrier)[ANNOTATION]);
  return new Map(found.filter((entry) => entry !== undefined));
}
