import type { Type } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { XML_NAMESPACE, XMLNS_NAMESPACE } from '../xml/x-node.js';
import { isLocalName } from '../xml/xml-characters.js';
import { annotationsOf, declaringAnnotation } from './annotations.js';
import { XML_MAPPING, XML_ROOT, type XmlMapping } from './xml-mapping.js';

/** Options of `@XmlRoot`, `@XmlElement` and `@XmlAttribute`. */
export interface XmlNameOptions {
  /** The local name. By default, that of the class or property. */
  name?: string;
  /** The namespace URI, or `''` for none. By default any is read, and an element is written in its parent's. */
  namespace?: string;
}

/** Options of `@XmlArray`. */
export interface XmlArrayOptions extends XmlNameOptions {
  /** The items' name. By default every child is read, and each is written under its class's name or `item`. */
  item?: string;
}

/** Names a class's element. A body with another root is then refused. */
export function XmlRoot(name?: string | XmlNameOptions, options?: XmlNameOptions): ClassDecorator {
  return (target) => {
    const given = merge(name, options);
    checkNames(given, target.name);
    Reflect.defineMetadata(XML_ROOT, { ...given, name: given.name ?? target.name }, target);
  };
}

/** Maps a property to a child element. A list is bare: the element repeats, with nothing around it. */
export function XmlElement(name?: string | XmlNameOptions, options?: XmlNameOptions): PropertyDecorator {
  return mapProperty({ ...merge(name, options), kind: 'element' });
}

/** Maps a property to an attribute. A list is separated by spaces. */
export function XmlAttribute(name?: string | XmlNameOptions, options?: XmlNameOptions): PropertyDecorator {
  const given = merge(name, options);
  const builtIn = given.name?.startsWith('xml:') && { name: given.name.slice(4), namespace: XML_NAMESPACE };
  return mapProperty({ ...(builtIn || given), kind: 'attribute' });
}

/** Maps a property to the element's own text, such as the `a` of `<Letter Count="3">a</Letter>`. */
export function XmlText(): PropertyDecorator {
  return mapProperty({ kind: 'text' });
}

/** Maps a list to one element around its items: `@XmlArray('Lines', 'Line')`. */
export function XmlArray(
  name?: string | XmlArrayOptions,
  item?: string | XmlArrayOptions,
): PropertyDecorator {
  return mapProperty({ ...merge(name, typeof item === 'string' ? { item } : item), kind: 'array' });
}

function merge(name: string | XmlArrayOptions | undefined, options?: XmlArrayOptions): XmlArrayOptions {
  return typeof name === 'string' ? { ...options, name } : { ...options, ...name };
}

function mapProperty(mapping: XmlMapping): PropertyDecorator {
  return (target, key) => {
    const type = target.constructor as Type;
    const place = `${type.name}.${String(key)}`;
    checkNames(mapping, place);
    const mappingIn = (owner: Type): unknown => annotationsOf(owner, String(key)).get(XML_MAPPING);
    if (mappingIn(type) !== mappingIn(Object.getPrototypeOf(type) as Type)) {
      throw new MvcConfigurationError(
        place,
        "it has two @Xml decorators. Keep one; a list's items are named as in @XmlArray('Lines', 'Line').",
      );
    }
    declaringAnnotation(XML_MAPPING, mapping)(target, key);
  };
}

function checkNames({ name, item, namespace }: XmlArrayOptions, place: string): void {
  const wrong = [name, item].find((one) => one !== undefined && (!isLocalName(one) || one === 'xmlns'));
  if (wrong !== undefined || namespace === XMLNS_NAMESPACE) {
    throw new MvcConfigurationError(
      place,
      `"${wrong ?? namespace}" cannot name XML data. Give a local name with no prefix, and any URI as { namespace }.`,
    );
  }
}
