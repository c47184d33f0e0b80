import type { BuilderOptions, ParserOptions } from 'xml2js';
import { parseNodes } from './saxes.parser.js';
import { XContainer } from './x-container.js';
import type { XElement, XNode } from './x-element.js';
import type { XmlFormatOptions, XmlParseOptions } from './xml.options.js';
import { writeXml } from './xml.writer.js';
import { buildWithXml2js, parseWithXml2js } from './xml2js.bridge.js';

/** A well-formed XML document, as a read-only tree that keeps order, comments, CDATA and namespaces. */
export class XDocument extends XContainer {
  /** @internal The default lets class-transformer, which a global pipe may run, make a copy. */
  constructor(nodes: readonly XNode[] = []) {
    super(nodes);
  }

  /** Parses text, whatever encoding its declaration names. Throws an `XmlParseError`. */
  static parse(text: string, options: XmlParseOptions = {}): XDocument {
    return new XDocument(parseNodes(text, options));
  }

  /** Builds a document from xml2js's object shape, with attributes under `$` and text under `_`. */
  static fromObject(
    object: object,
    options: Pick<BuilderOptions, 'rootName' | 'attrkey' | 'charkey'> = {},
  ): XDocument {
    return XDocument.parse(buildWithXml2js(object, options));
  }

  /** The outermost element. */
  get root(): XElement {
    return this.nodes.find((node) => node.kind === 'element') as XElement;
  }

  /** What xml2js's `parseString` gives for this document and these options. */
  toObject<T = Record<string, unknown>>(options: ParserOptions = {}): T {
    return parseWithXml2js(this.toString({ omitDeclaration: true }), options) as T;
  }

  /** The document as XML, declared as UTF-8. */
  override toString(options: XmlFormatOptions = {}): string {
    return writeXml(this.nodes, options);
  }
}
