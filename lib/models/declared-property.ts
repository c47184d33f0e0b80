import type { Type } from '@nestjs/common';
import { TransformationType, type TransformFnParams, type TypeMetadata } from 'class-transformer';
import { lineageOf } from '../core/lineage.js';
import { annotationsOf, NO_ANNOTATIONS } from './annotations.js';
import { BIND_NEVER, BIND_PROPERTY, type BindPropertyOptions } from './bind-property.decorator.js';
import { DISPLAY, type DisplayMetadata } from './display.decorator.js';
import { appliesToInput, transformerStorage } from './transformer-storage.js';
import { type Rule, rulesOf } from './validation-metadata.js';

/** One `@Transform`. `owner` gives the object that was posted around the value. */
export type Transform = (value: unknown, owner: () => unknown) => unknown;

/** What our decorators, class-validator's and class-transformer's say about one property. */
export interface DeclaredProperty {
  readonly property: string;
  /** The name on the wire. */
  readonly name: string;
  /** From `@Display`. */
  readonly label: string | undefined;
  readonly isBindable: boolean;
  /** Whether it has one of our decorators that says how it binds, which `@Display` does not. */
  readonly hasBindingDecorator: boolean;
  readonly isExposed: boolean;
  readonly options: BindPropertyOptions;
  readonly annotations: ReadonlyMap<string, unknown>;
  readonly rules: readonly Rule[];
  readonly designType: unknown;
  readonly typeMetadata: TypeMetadata | undefined;
  readonly transforms: readonly Transform[];
}

/** The properties that a class declares. `@Expose` or `@Type` alone declares none. */
export function declaredPropertiesOf(type: Type, groups: readonly string[] = []): DeclaredProperty[] {
  const lineage = lineageOf(type);
  const excludesAll = transformerStorage.getStrategy(type) === 'excludeAll';
  return Array.from(rulesOf(type), ([property, rules]) => {
    // Annotations are transforms too, and most properties have neither.
    const hasTransforms = lineage.some((owner) =>
      transformerStorage._transformMetadatas.get(owner)?.has(property),
    );
    const annotations = hasTransforms ? annotationsOf(type, property) : NO_ANNOTATIONS;
    const options = (annotations.get(BIND_PROPERTY) ?? {}) as BindPropertyOptions;
    const expose = transformerStorage.findExposeMetadata(type, property)?.options;
    const exclude = transformerStorage.findExcludeMetadata(type, property)?.options;
    const isExposed = expose !== undefined && appliesToInput(expose);
    const isHidden =
      (exclude !== undefined && appliesToInput(exclude)) ||
      (excludesAll && !isExposed) ||
      !isInGroups(expose?.groups, groups);
    const typeMetadata = transformerStorage.findTypeMetadata(type, property);
    return {
      property,
      name: options.name ?? (isExposed ? expose.name : undefined) ?? property,
      isBindable: !annotations.has(BIND_NEVER) && !isHidden && isAssignable(type.prototype, property),
      label: (annotations.get(DISPLAY) as DisplayMetadata | undefined)?.label,
      hasBindingDecorator: annotations.size > (annotations.has(DISPLAY) ? 1 : 0),
      isExposed,
      options,
      annotations,
      rules,
      designType: Reflect.getMetadata('design:type', type.prototype, property) ?? typeMetadata?.reflectedType,
      typeMetadata,
      transforms: hasTransforms ? transformsOf(type, property, groups) : [],
    };
  });
}

/** `declaredPropertiesOf` for one set of groups, reading each class once. */
export function declarationsFor(groups: readonly string[]): (type: Type) => readonly DeclaredProperty[] {
  const byClass = new Map<Type, DeclaredProperty[]>();
  return (type) => {
    let declared = byClass.get(type);
    if (!declared) byClass.set(type, (declared = declaredPropertiesOf(type, groups)));
    return declared;
  };
}

/** Whether `@BindNever` or `@Exclude` keeps any property of a class from binding, declared or not. */
export function hasExclusions(type: Type): boolean {
  return lineageOf(type).some((owner) => {
    const annotated = [...(transformerStorage._transformMetadatas.get(owner)?.keys() ?? [])];
    return (
      transformerStorage._excludeMetadatas.has(owner) ||
      annotated.some((property) => annotationsOf(type, property).has(BIND_NEVER))
    );
  });
}

function isInGroups(wanted: readonly string[] | undefined, active: readonly string[]): boolean {
  return !wanted?.length || wanted.some((group) => active.includes(group));
}

/** A getter with no setter, or a method, can be validated but not bound. */
function isAssignable(prototype: object | null, property: string): boolean {
  if (!prototype) return true;
  const descriptor = Object.getOwnPropertyDescriptor(prototype, property);
  if (!descriptor) return isAssignable(Object.getPrototypeOf(prototype) as object | null, property);
  return descriptor.set !== undefined && prototype !== Object.prototype;
}

function transformsOf(target: Type, key: string, groups: readonly string[]): Transform[] {
  const type = TransformationType.PLAIN_TO_CLASS;
  const options = { groups: [...groups] };
  return transformerStorage
    .findTransformMetadatas(target, key, type)
    .filter((metadata) => isInGroups(metadata.options?.groups, groups))
    .map(({ transformFn }) => (value, owner) => {
      const params: TransformFnParams = {
        value,
        key,
        type,
        options,
        // A getter, because few transforms read `obj` and building it from a form takes time.
        get obj() {
          return owner();
        },
      };
      return transformFn(params) as unknown;
    });
}
