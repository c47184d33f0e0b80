import { types } from 'node:util';
import { withUsedNamespaces } from '../../xml/namespace.rewriter.js';
import { XDocument } from '../../xml/x-document.js';
import { XElement } from '../../xml/x-element.js';
import {
  type ElementData,
  type NodeData,
  type XAttribute,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XSI_NAMESPACE,
} from '../../xml/x-node.js';
import { escapeName } from '../../xml/xml-characters.js';
import { XmlWriteError } from '../../xml/xml.errors.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { fieldsOf, jsonValueOf, modelClassOf } from './output-fields.js';
import type { OutputField } from './output-shape.js';
import { inlineText, isList, simpleText } from './simple-text.js';
import { elementNameOf } from '../../models/xml-mapping.js';

interface Draft extends ElementData {
  readonly attributes: XAttribute[];
  readonly nodes: NodeData[];
}

/** Turns one value into elements that bind back to it. */
export class ElementBuilder {
  private readonly path: string[] = [];
  private readonly ancestors = new Set<unknown>();
  private readonly declarations = new Map<string, XAttribute>();

  root(name: string, value: unknown, namespace: string): ElementData {
    const root = this.element({ name, value }, namespace);
    return { ...root, attributes: [...this.declarations.values(), ...root.attributes] };
  }

  private element(field: OutputField, namespace: string): Draft {
    if (!field.name) this.fail('an empty key cannot name an element');
    const name = escapeName(field.name);
    const element: Draft = { kind: 'element', name, namespace, prefix: '', attributes: [], nodes: [] };
    this.path.push(name);
    const value = jsonValueOf(field.value);
    const text = simpleText(value);
    if (text !== undefined) {
      element.nodes.push({ kind: 'text', value: this.accepted(text) });
    } else if (typeof value !== 'object' || value === null) {
      this.addAttribute(element, 'nil', XSI_NAMESPACE, 'true');
    } else {
      if (this.ancestors.has(field.value)) this.fail('the value contains itself');
      this.ancestors.add(field.value);
      this.fill(element, value, field);
      this.ancestors.delete(field.value);
    }
    this.path.pop();
    return element;
  }

  private fill(element: Draft, value: object, field: OutputField): void {
    const { nodes, namespace } = element;
    if (value instanceof XDocument || value instanceof XElement) {
      nodes.push(withUsedNamespaces(value instanceof XDocument ? value.root : value));
    } else if (isList(value)) {
      for (const item of value) {
        const type = modelClassOf(item, field.type);
        const name = field.mapping?.item ?? ((type && elementNameOf(type)) || 'item');
        nodes.push(this.element({ ...field, name, value: item, mapping: undefined }, namespace));
      }
    } else if (types.isMap(value)) {
      // As pairs, because a key can be any text, and a name cannot.
      for (const [key, item] of value) {
        const entry = this.element({ name: 'entry', value: { key } }, namespace);
        entry.nodes.push(
          this.element({ ...field, name: 'value', value: item, mapping: undefined }, namespace),
        );
        nodes.push(entry);
      }
    } else {
      for (const inner of fieldsOf(value, field)) this.addField(element, inner);
    }
  }

  private addField(element: Draft, field: OutputField): void {
    const { name, value, mapping } = field;
    if (value === undefined || typeof value === 'function' || typeof value === 'symbol') return;
    if (mapping?.kind === 'attribute' || mapping?.kind === 'text') {
      if (value === null) return;
      const step = mapping.kind === 'text' ? 'text()' : `@${name}`;
      const text = this.accepted(inlineText(jsonValueOf(value)), step);
      if (mapping.kind === 'text') element.nodes.push({ kind: 'text', value: text });
      else this.addAttribute(element, escapeName(name), mapping.namespace ?? '', text);
      return;
    }
    const namespace = mapping?.namespace ?? element.namespace;
    // In a bare list, a nil element would stand for one null item.
    const isBare = mapping?.kind === 'element' && (isList(value) || (value === null && field.isDeclaredList));
    for (const item of isBare ? ((value ?? []) as Iterable<unknown>) : [value]) {
      element.nodes.push(this.element({ ...field, value: item }, namespace));
    }
  }

  private addAttribute({ attributes }: Draft, name: string, namespace: string, value: string): void {
    if (attributes.some((one) => one.name === name && one.namespace === namespace)) {
      this.fail(`two properties map to the attribute "${name}"`);
    }
    attributes.push({ name, namespace, prefix: this.prefixOf(namespace), value });
  }

  /** An attribute is in a namespace only through a prefix. Each is declared once, on the root. */
  private prefixOf(uri: string): string {
    if (uri === '' || uri === XML_NAMESPACE) return uri && 'xml';
    const fresh = uri === XSI_NAMESPACE ? 'xsi' : `ns${this.declarations.size + 1}`;
    const name = this.declarations.get(uri)?.name ?? fresh;
    this.declarations.set(uri, { name, namespace: XMLNS_NAMESPACE, prefix: 'xmlns', value: uri });
    return name;
  }

  private accepted(text: string | Refusal, step?: string): string {
    return text instanceof Refusal ? this.fail(text.reason, step) : text;
  }

  private fail(problem: string, step?: string): never {
    throw new XmlWriteError(step ? [...this.path, step] : this.path, problem);
  }
}
