import type { Type } from '@nestjs/common';
import type { DiscriminatorDescriptor, TypeMetadata } from 'class-transformer';
import type { XmlKind } from '../xml/mapping.options.js';

export const XML_MAPPING = 'xml';
export const XML_ROOT = Symbol.for('nestjs-mvc-kit:xml-root');

/** What an `@Xml*` decorator says about a property. */
export interface XmlMapping {
  readonly kind: 'element' | 'attribute' | 'text' | 'array';
  readonly name?: string;
  readonly namespace?: string;
  /** The name of a wrapped list's items. */
  readonly item?: string;
  readonly itemNamespace?: string;
  readonly cdata?: boolean;
  /** The decorator's `kind` option: where a subclass is named. */
  readonly subtypeIn?: XmlKind;
}

/** What `@Type` says about the subclasses that a property may hold. */
export type Discriminator = DiscriminatorDescriptor;

/** One of those subclasses, with the name that stands for it. */
export type Subtype = Discriminator['subTypes'][number];

/** What `@XmlRoot` says about a class. */
export interface XmlRootMapping {
  readonly name: string;
  readonly namespace?: string;
}

/** The mapping among a property's annotations. */
export function mappingOf({
  annotations,
}: {
  readonly annotations?: ReadonlyMap<string, unknown>;
}): XmlMapping | undefined {
  return annotations?.get(XML_MAPPING) as XmlMapping | undefined;
}

/** A class's `@XmlRoot`, whether its own or inherited. */
export function rootMappingOf(type: Type): XmlRootMapping | undefined {
  return Reflect.getMetadata(XML_ROOT, type) as XmlRootMapping | undefined;
}

/** What an instance is called where no property names it: as the root, or as an item of a list. */
export function elementNameOf(type: Type): string {
  return rootMappingOf(type)?.name ?? type.name;
}

/**
 * The subtype that an element with no `xsi:type` has. In XML Schema that is the declared class, so it counts only
 * if it is listed among the subtypes, and the others extend it.
 */
export function baseSubtypeOf({ typeFunction, options }: TypeMetadata): Subtype | undefined {
  const subTypes = options?.discriminator?.subTypes ?? [];
  const declared = subTypes.length > 1 && typeFunction?.length === 0 ? typeFunction() : undefined;
  const base = subTypes.find(({ value }) => value === declared);
  const others = subTypes.filter((one) => one !== base);
  return base && others.every(({ value }) => value.prototype instanceof base.value) ? base : undefined;
}
