import type { Type } from '@nestjs/common';

export const XML_MAPPING = 'xml';
export const XML_ROOT = Symbol.for('nestjs-mvc-kit:xml-root');

/** What an `@Xml*` decorator says about a property. */
export interface XmlMapping {
  readonly kind: 'element' | 'attribute' | 'text' | 'array';
  readonly name?: string;
  readonly namespace?: string;
  /** The name of a wrapped list's items. */
  readonly item?: string;
}

/** What `@XmlRoot` says about a class. */
export interface XmlRootMapping {
  readonly name: string;
  readonly namespace?: string;
}

export function mappingOf({
  annotations,
}: {
  readonly annotations?: ReadonlyMap<string, unknown>;
}): XmlMapping | undefined {
  return annotations?.get(XML_MAPPING) as XmlMapping | undefined;
}

export function rootMappingOf(type: Type): XmlRootMapping | undefined {
  return Reflect.getMetadata(XML_ROOT, type) as XmlRootMapping | undefined;
}

/** What an instance is called where no property names it: as the root, or as an item of a list. */
export function elementNameOf(type: Type): string {
  return rootMappingOf(type)?.name ?? type.name;
}
