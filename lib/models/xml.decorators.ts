import { inspect } from 'node:util';
import type { Type } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type {
  XmlArrayOptions,
  XmlElementOptions,
  XmlNameOptions,
  XmlTextOptions,
} from '../xml/mapping.options.js';
import { XML_NAMESPACE, XMLNS_NAMESPACE } from '../xml/x-node.js';
import { isLocalName } from '../xml/xml-characters.js';
import { annotationsOf, declaringAnnotation } from './annotations.js';
import { XML_MAPPING, XML_ROOT, type XmlMapping } from './xml-mapping.js';

export type { XmlArrayOptions, XmlNameOptions };

/**
 * Names a class's element. A body with another root is then refused. By default the name is the class's, any
 * namespace is read, and none is written. On a subclass, `namespace` is also that of its `xsi:type`.
 *
 * @example
 * ```ts
 * @XmlRoot('feed', { namespace: 'http://www.w3.org/2005/Atom' })
 * class Feed {
 *   @XmlElement() title!: string;
 * }
 * ```
 */
export function XmlRoot(name?: string | XmlNameOptions, options?: XmlNameOptions): ClassDecorator {
  return (target) => {
    const given = merge(name, options);
    checkNames(given, target.name);
    Reflect.defineMetadata(XML_ROOT, { ...given, name: given.name ?? target.name }, target);
  };
}

/**
 * Maps a property to a child element, by default of the property's name and in its parent's namespace. A list is
 * bare: the element repeats, with nothing around it.
 *
 * @example
 * ```ts
 * class Article {
 *   @XmlElement('Body', { cdata: true }) html!: string;
 *   @XmlElement('Tag') @BindProperty({ type: arrayOf(String) }) tags!: string[];
 * }
 * ```
 */
export function XmlElement(
  name?: string | XmlElementOptions,
  options?: XmlElementOptions,
): PropertyDecorator {
  const { kind, ...given } = merge(name, options);
  return mapProperty({ ...given, kind: 'element', subtypeIn: kind });
}

/**
 * Maps a property to an attribute, by default of the property's name and in no namespace. A list is separated by
 * spaces.
 *
 * @example
 * ```ts
 * class Title {
 *   @XmlAttribute('xml:lang') language?: string;
 * }
 * ```
 */
export function XmlAttribute(name?: string | XmlNameOptions, options?: XmlNameOptions): PropertyDecorator {
  const given = merge(name, options);
  const builtIn = given.name?.startsWith('xml:') && { name: given.name.slice(4), namespace: XML_NAMESPACE };
  return mapProperty({ ...(builtIn || given), kind: 'attribute' });
}

/**
 * Maps a property to the element's own text. By default it is written escaped, not as CDATA.
 *
 * @example
 * ```ts
 * // <Amount currency="EUR">18.150</Amount>
 * class Amount {
 *   @XmlAttribute() currency!: string;
 *   @XmlText() @BindProperty({ type: Decimal }) value!: string;
 * }
 * ```
 */
export function XmlText({ cdata }: XmlTextOptions = {}): PropertyDecorator {
  return mapProperty({ kind: 'text', cdata });
}

/**
 * Maps a list to one element around its items. By default that element has the property's name, and each item
 * that of its class, or else `item`.
 *
 * @example
 * ```ts
 * // <Tags><Tag>new</Tag><Tag>sale</Tag></Tags>
 * class Article {
 *   @XmlArray('Tags', 'Tag') @BindProperty({ type: arrayOf(String) }) tags!: string[];
 * }
 * ```
 */
export function XmlArray(
  name?: string | XmlArrayOptions,
  item?: string | XmlArrayOptions,
): PropertyDecorator {
  const { kind, ...given } = merge(name, typeof item === 'string' ? { item } : item);
  return mapProperty({ ...given, kind: 'array', subtypeIn: kind });
}

function merge<Options extends XmlNameOptions>(
  name: string | Options | undefined,
  options?: Options,
): Partial<Options> {
  return { ...options, ...(typeof name === 'string' ? { name } : name) } as Partial<Options>;
}

function mapProperty(mapping: XmlMapping): PropertyDecorator {
  return (target, key) => {
    const type = target.constructor as Type;
    const place = `${type.name}.${String(key)}`;
    checkNames(mapping, place);
    checkKind(mapping, place);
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

function checkNames({ name, item, namespace, itemNamespace }: Omit<XmlMapping, 'kind'>, place: string): void {
  const wrong =
    [name, item].find((one) => one !== undefined && (!isLocalName(one) || one === 'xmlns')) ??
    [namespace, itemNamespace].find((uri) => uri === XMLNS_NAMESPACE);
  if (wrong !== undefined) {
    throw new MvcConfigurationError(
      place,
      `"${wrong}" cannot name XML data. Give a local name with no prefix, and any URI as { namespace }.`,
    );
  }
}

function checkKind({ subtypeIn, item }: XmlMapping, place: string): void {
  if (subtypeIn !== undefined && subtypeIn !== 'xsi:type' && subtypeIn !== 'element')
    throw new MvcConfigurationError(
      place,
      `kind must be 'xsi:type' or 'element', not ${inspect(subtypeIn)}.`,
    );
  if (subtypeIn === 'element' && item !== undefined)
    throw new MvcConfigurationError(
      place,
      "kind: 'element' names each item after its subclass. Leave out item.",
    );
}
