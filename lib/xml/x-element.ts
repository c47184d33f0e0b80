import { withUsedNamespaces } from './namespace.rewriter.js';
import { XContainer } from './x-container.js';
import {
  nameTest,
  type XAttribute,
  type XInstruction,
  XMLNS_NAMESPACE,
  type XName,
  type XText,
} from './x-node.js';
import type { XmlFormatOptions } from './xml.options.js';
import { writeXml } from './xml.writer.js';

/** Anything that an element can hold. `kind` tells which. */
export type XNode = XElement | XText | XInstruction;

/** An element of an `XDocument`. It is read-only. */
export class XElement extends XContainer {
  readonly kind = 'element';
  /** The local name, without its prefix. */
  readonly name: string;
  /** The namespace URI, or `''` for none. */
  readonly namespace: string;
  /** The prefix as it was written, or `''` for none. */
  readonly prefix: string;
  /** The attributes in order, namespace declarations included. */
  readonly attributes: readonly XAttribute[];

  // Private, so that loggers and serializers see a tree and not a cycle.
  #parent: XElement | undefined;

  /** @internal The defaults let class-transformer, which a global pipe may run, make a copy. */
  constructor(name?: XName, attributes: readonly XAttribute[] = [], content: string | readonly XNode[] = []) {
    super(content);
    this.name = name?.name ?? '';
    this.namespace = name?.namespace ?? '';
    this.prefix = name?.prefix ?? '';
    this.attributes = attributes;
    if (typeof content === 'string') return;
    for (const node of content) if (node.kind === 'element') node.#parent = this;
  }

  /** The element around this one. The root has none. */
  get parent(): XElement | undefined {
    return this.#parent;
  }

  /** All the text inside, at any depth, CDATA included. */
  get value(): string {
    if (typeof this.content === 'string') return this.content;
    let text = '';
    for (const node of this.content) {
      if (node.kind !== 'comment' && node.kind !== 'instruction') text += node.value;
    }
    return text;
  }

  /** An attribute's value. Among several of one local name, that with no namespace comes first. */
  attribute(name: string, namespace?: string): string | undefined {
    const found = this.attributes.filter(nameTest(name, namespace));
    // `xmlns:id` is not an attribute called `id`.
    const best =
      found.find((one) => one.prefix === '') ??
      found.find((one) => one.namespace !== XMLNS_NAMESPACE || one.name !== name || namespace);
    return best?.value;
  }

  /** This element alone as XML, with the namespaces that it needs and, by default, no declaration. */
  override toString(options: XmlFormatOptions = {}): string {
    const omitDeclaration = options.omitDeclaration ?? true;
    return writeXml([withUsedNamespaces(this)], { ...options, omitDeclaration });
  }
}
