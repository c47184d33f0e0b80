import type { XElement, XNode } from './x-element.js';
import { nameTest, type XName } from './x-node.js';

/**
 * What a document and an element share. A name is a local name, which matches in any namespace. To fix the
 * namespace, pass its URI too or write `{uri}name`.
 */
export abstract class XContainer {
  /** @internal Most elements hold one text. Kept as a string, it halves the size of a large tree. */
  readonly content: string | readonly XNode[];

  /** @internal */
  constructor(content: string | readonly XNode[]) {
    this.content = content;
  }

  /** Everything directly inside, in order: elements, text, CDATA, comments and processing instructions. */
  get nodes(): readonly XNode[] {
    const { content } = this;
    return typeof content === 'string' ? [{ kind: 'text', value: content }] : content;
  }

  /** The first child element of that name. */
  element(name: string, namespace?: string): XElement | undefined {
    const matches = nameTest(name, namespace);
    return this.nodes.find((node): node is XElement => node.kind === 'element' && matches(node));
  }

  /** The child elements, or those of that name. */
  elements(name?: string, namespace?: string): XElement[] {
    const matches = nameTest(name, namespace);
    return this.nodes.filter((node): node is XElement => node.kind === 'element' && matches(node));
  }

  /** The elements at any depth, or those of that name, in document order. */
  descendants(name?: string, namespace?: string): XElement[] {
    return collect(this.nodes, nameTest(name, namespace), []);
  }
}

function collect(nodes: readonly XNode[], matches: (name: XName) => boolean, found: XElement[]): XElement[] {
  for (const node of nodes) {
    if (node.kind !== 'element') continue;
    if (matches(node)) found.push(node);
    collect(node.nodes, matches, found);
  }
  return found;
}
