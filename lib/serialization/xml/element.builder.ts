import { types } from 'node:util';
import type { Type } from '@nestjs/common';
import { Refusal } from '../../models/types/scalar-type.js';
import { elementNameOf, rootMappingOf, type Subtype, type XmlMapping } from '../../models/xml-mapping.js';
import { withUsedNamespaces } from '../../xml/namespace.rewriter.js';
import { PrefixTable } from '../../xml/prefix-table.js';
import { XDocument } from '../../xml/x-document.js';
import { XElement } from '../../xml/x-element.js';
import {
  declarationOf,
  type ElementData,
  type NodeData,
  qualifiedName,
  type XAttribute,
  XML_NAMESPACE,
  XSD_NAMESPACE,
  XSI_NAMESPACE,
} from '../../xml/x-node.js';
import { escapeName, unescapeName } from '../../xml/xml-characters.js';
import { XmlWriteError } from '../../xml/xml.errors.js';
import type { XmlFormatOptions } from '../../xml/xml.options.js';
import { fieldsOf, jsonValueOf, modelClassOf, subtypeOf } from './output-fields.js';
import type { OutputField } from './output-shape.js';
import { inlineText, isList, simpleText } from './simple-text.js';

const USUAL_PREFIXES = new Map([
  [XSI_NAMESPACE, 'xsi'],
  [XSD_NAMESPACE, 'xsd'],
]);

interface Draft extends ElementData {
  prefix: string;
  readonly attributes: XAttribute[];
  readonly nodes: NodeData[];
}

/** Turns one value into elements that bind back to it. */
export class ElementBuilder {
  private readonly path: string[] = [];
  private readonly ancestors = new Set<unknown>();
  private readonly prefixes: PrefixTable;

  constructor(private readonly options: XmlFormatOptions) {
    // Reserves the app's chosen prefixes, which the writer applies later, so that none is generated for another
    // namespace.
    this.prefixes = new PrefixTable(
      {},
      new Set(options.omitNamespaces ? [] : Object.keys(options.prefixes ?? {})),
    );
  }

  root(name: string, value: unknown, namespace: string): ElementData {
    const root = this.element({ name, value }, namespace);
    return { ...root, attributes: [...this.prefixes.declarations, ...root.attributes] };
  }

  private element(field: OutputField, outerNamespace: string): ElementData {
    if (isOwnElement(field)) return innerXml(field.value);
    const { mapping } = field;
    const subtype = this.subtypeOf(field);
    const naming = mapping?.subtypeIn === 'element' ? subtype : undefined;
    const name = escapeName(naming ? String(naming.name) : field.name);
    if (!name) this.fail('an empty key cannot name an element');
    const namespace = mapping?.namespace ?? (naming && namespaceOf(naming)) ?? outerNamespace;
    const prefix = namespace === XML_NAMESPACE ? 'xml' : '';
    const element: Draft = { kind: 'element', name, namespace, prefix, attributes: [], nodes: [] };

    this.path.push(name);
    const value = jsonValueOf(field.value);
    const text = simpleText(value, field.type);
    if (subtype && !naming && subtype !== field.baseSubtype)
      this.addXsiType(element, subtype, text !== undefined);
    if (text !== undefined) {
      element.nodes.push({ kind: mapping?.cdata ? 'cdata' : 'text', value: this.accepted(text) });
    } else if (typeof value !== 'object' || value === null) {
      this.addAttribute(element, 'nil', XSI_NAMESPACE, 'true');
    } else {
      if (this.ancestors.has(field.value)) this.fail('the value contains itself');
      this.ancestors.add(field.value);
      this.fill(element, value, field, subtype);
      this.ancestors.delete(field.value);
    }
    this.path.pop();
    return element;
  }

  private fill(element: Draft, value: object, field: OutputField, subtype: Subtype | undefined): void {
    const { nodes, namespace } = element;
    if (value instanceof XDocument || value instanceof XElement) {
      const inner = value instanceof XDocument ? value.root : value;
      nodes.push(field.type === XElement ? innerXml(inner) : withUsedNamespaces(inner));
    } else if (isList(value)) {
      const mapping = itemMappingOf(field);
      for (const item of value)
        nodes.push(
          this.element({ ...field, name: itemNameOf(item, field), value: item, mapping }, namespace),
        );
    } else if (types.isMap(value)) {
      const mapping = itemMappingOf(field);
      // As pairs, because a key can be any text, and a name cannot.
      for (const [key, item] of value) {
        const entry = this.element({ name: 'entry', value: { key } }, namespace);
        const inner = this.element({ ...field, name: 'value', value: item, mapping }, namespace);
        nodes.push({ ...entry, nodes: [...entry.nodes, inner] });
      }
    } else {
      for (const inner of fieldsOf(value, field, subtype)) this.addField(element, inner);
    }
  }

  private addField(element: Draft, field: OutputField): void {
    const { name, value, mapping } = field;
    if (value === undefined || typeof value === 'function' || typeof value === 'symbol') return;
    if (mapping?.kind === 'attribute' || mapping?.kind === 'text') {
      if (value === null) return;
      const step = mapping.kind === 'text' ? 'text()' : `@${name}`;
      const text = this.accepted(inlineText(jsonValueOf(value), field.type), step);
      if (mapping.kind === 'text')
        element.nodes.push({ kind: mapping.cdata ? 'cdata' : 'text', value: text });
      else this.addAttribute(element, escapeName(name), mapping.namespace ?? '', text);
      return;
    }
    const isBare = mapping?.kind === 'element';
    // In a bare list, a nil element would stand for one null item. And null has no subclass to be named after.
    if (isBare && value === null && (field.isDeclaredList || mapping.subtypeIn === 'element')) return;
    for (const item of isBare && isList(value) ? value : [value])
      element.nodes.push(this.element({ ...field, value: item }, element.namespace));
  }

  /** The subclass that the value's element has to name, if its property has a `kind`. */
  private subtypeOf({ name, value, mapping, discriminator }: OutputField): Subtype | undefined {
    if (!mapping?.subtypeIn || isList(value) || types.isMap(value)) return undefined;
    if (!discriminator) this.fail('kind needs a @Type with a discriminator', name);
    if (value == null && (mapping.subtypeIn === 'xsi:type' || mapping.kind === 'array')) return undefined;
    const subtype = subtypeOf(value, discriminator);
    return (
      subtype ?? this.fail(`it is none of ${discriminator.subTypes.map((one) => one.name).join(', ')}`, name)
    );
  }

  /** A type is in the namespace of its `@XmlRoot`, or else that of its element. A simple one is XML Schema's. */
  private addXsiType(element: Draft, subtype: Subtype, isSimple: boolean): void {
    const namespace = namespaceOf(subtype) ?? (isSimple ? XSD_NAMESPACE : element.namespace);
    const isDefault = namespace === element.namespace || this.options.omitNamespaces;
    if (!isDefault && !namespace) {
      // A type in no namespace can be named only where there is no default.
      element.prefix = this.prefixFor(element.namespace);
      element.attributes.push(declarationOf('', ''));
    }
    const prefix = isDefault ? '' : this.prefixFor(namespace);
    const name = escapeName(String(subtype.name));
    this.addAttribute(element, 'type', XSI_NAMESPACE, qualifiedName({ prefix, name, namespace }));
  }

  private addAttribute({ attributes }: Draft, name: string, namespace: string, value: string): void {
    if (attributes.some((one) => one.name === name && one.namespace === namespace)) {
      this.fail(`two properties map to the attribute "${name}"`);
    }
    attributes.push({ name, namespace, prefix: this.prefixFor(namespace), value });
  }

  private prefixFor(uri: string): string {
    return this.prefixes.prefixFor(uri, USUAL_PREFIXES.get(uri));
  }

  private accepted(text: string | Refusal, step?: string): string {
    return text instanceof Refusal ? this.fail(text.reason, step) : text;
  }

  private fail(problem: string, step?: string): never {
    throw new XmlWriteError(step ? [...this.path, step] : this.path, problem);
  }
}

/** Whether an `XElement` is its property's own element, as one that was bound is. Any other goes inside that. */
function isOwnElement(field: OutputField): field is OutputField & { value: XElement } {
  const { value, mapping } = field;
  if (field.type !== XElement || !(value instanceof XElement)) return false;
  const hasName = value.name.toLowerCase() === escapeName(field.name).toLowerCase();
  return hasName && value.namespace === (mapping?.namespace ?? value.namespace);
}

function innerXml(element: XElement): ElementData {
  return { ...withUsedNamespaces(element), keepsLayout: true };
}

function itemNameOf(item: unknown, { mapping, type }: OutputField): string {
  if (mapping?.item) return mapping.item;
  if (type === XElement && item instanceof XElement) return unescapeName(item.name);
  // Where `xsi:type` tells the subclasses apart, they share the name of their base class.
  const base = typeof type === 'function' && type !== Object ? (type as Type) : undefined;
  const named = mapping?.subtypeIn === 'xsi:type' ? base : modelClassOf(item, type);
  return (named && elementNameOf(named)) || 'item';
}

/** What a collection's decorator says about its items. */
function itemMappingOf({ mapping }: OutputField): XmlMapping | undefined {
  if (!mapping) return undefined;
  const { itemNamespace, cdata, subtypeIn } = mapping;
  return { kind: 'element', namespace: itemNamespace, cdata, subtypeIn };
}

function namespaceOf({ value }: Subtype): string | undefined {
  return rootMappingOf(value)?.namespace;
}
