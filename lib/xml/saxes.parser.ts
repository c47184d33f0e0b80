// The only file that knows saxes.
import { SaxesParser } from 'saxes';
import { boundedCache } from '../core/bounded-cache.js';
import { quote } from '../core/invalid-input.js';
import { DEFAULT_LIMITS } from '../core/limits.js';
import { findBadReference } from './bad-reference.js';
import { NamespaceResolver, type WrittenAttribute } from './namespace.resolver.js';
import { XElement, type XNode } from './x-element.js';
import type { XAttribute, XName, XText } from './x-node.js';
import { describeForbidden, isWhitespace } from './xml-characters.js';
import { emptyDocumentError, parseErrorAt } from './xml.errors.js';
import type { XmlCounts, XmlParseOptions } from './xml.options.js';

// Its own namespace handling is left off, because that costs more with every level of nesting.
const SETTINGS = { xmlns: false, defaultXMLVersion: '1.0', forceXMLVersion: true } as const;
const BEFORE_DECLARATION = /^[ \t\r\n]+(?=<\?xml[ \t\r\n])/;
// saxes would pair one with whatever follows it.
const LONE_HIGH_SURROGATE = /[\ud800-\udbff](?![\udc00-\udfff])/;
const MAX_MESSAGE_LENGTH = 150;
// V8 hashes a longer string by its length alone, so many such names would take quadratic time to tell apart.
const MAX_NAME_LENGTH = 16_000;
const MAX_SHARED_TEXTS = 100;
const CHUNK_LENGTH = 32 * 1024;
const SMALL_DOCUMENT = 256 * 1024;
const ANYTHING = /^/;
const DECLARATION_START = /^<\?xml[ \t\r\n]/;
const DOCTYPE = '<!DOCTYPE';
const NONE: readonly never[] = [];

interface OpenElement {
  readonly name: XName;
  readonly attributes: readonly XAttribute[];
  readonly firstNode: number;
  readonly scopeMark: number;
}

/** The top-level nodes of a document. Throws an `XmlParseError`. */
export function parseNodes(text: string, options: XmlParseOptions): readonly XNode[] {
  return new TreeParser(text.startsWith('\ufeff') ? text.slice(1) : text, options).parse();
}

/** A subclass, because a plain `SaxesParser` with this many handlers runs five times slower. */
class TreeParser extends SaxesParser<typeof SETTINGS> {
  /** The children of every open element, one after the other. */
  private readonly nodes: (XNode | string)[] = [];
  private readonly open: OpenElement[] = [];
  private readonly namespaces = new NamespaceResolver((reason) => this.refuse(reason));
  // Indentation repeats, and a tree that shares it leaves the collector less to move.
  private readonly sharedText = boundedCache(MAX_SHARED_TEXTS, (value): XText => ({ kind: 'text', value }));
  private readonly start: number;
  private readonly counts: XmlCounts;
  private written: WrittenAttribute[] = [];
  private lastClosed = '';
  private doctypeEnd = 0;
  /** The start of a text that began in an earlier chunk. */
  private carried = '';
  private leafCount = 0;
  private isInLeaf = false;

  constructor(
    private readonly source: string,
    private readonly options: XmlParseOptions,
  ) {
    super(SETTINGS);
    this.start = BEFORE_DECLARATION.exec(source)?.[0].length ?? 0;
    this.counts = options.counts ?? { nodes: 0 };
    this.on('doctype', (content) => this.onDoctype(this.whole(content)));
    this.on('attribute', ({ name, value }) =>
      this.written.push(this.counted({ name: this.checkedName(name), value: this.whole(value) })),
    );
    this.on('opentag', ({ name }) => this.onOpen(this.counted(this.checkedName(name))));
    this.on('closetag', ({ name }) => this.onClose(name));
    this.on('text', (value) => {
      const text = this.whole(value);
      if (this.open.length > 0) this.nodes.push(text);
    });
    this.on('cdata', (value) => this.nodes.push(this.counted({ kind: 'cdata', value: this.whole(value) })));
    this.on('comment', (value) =>
      this.nodes.push(this.counted({ kind: 'comment', value: this.whole(value) })),
    );
    this.on('processinginstruction', ({ target, body }) => {
      if (target.includes(':')) this.refuse(`${quote(target)} cannot name a processing instruction`);
      this.nodes.push(this.counted({ kind: 'instruction', target, value: this.whole(body) }));
    });
  }

  parse(): readonly XNode[] {
    const { source } = this;
    if (isWhitespace(source)) throw emptyDocumentError();
    const surrogate = source.search(LONE_HIGH_SURROGATE);
    if (surrogate >= 0) this.refuse(describeForbidden(source.charAt(surrogate)) ?? '', surrogate);
    this.checkDeclarationLength();
    for (let start = this.start; start < source.length; start += CHUNK_LENGTH) {
      this.write(source.slice(start, start + CHUNK_LENGTH));
      this.carryOver();
    }
    this.close();
    return this.takeNodes(0);
  }

  override fail(message: string): never {
    const { source } = this;
    const index = message.startsWith('text data outside') ? this.strayTextStart : this.index;
    throw (
      findBadReference(source, this.doctypeEnd, index + 1) ??
      parseErrorAt(source, index, this.reword(message))
    );
  }

  /** Where in the source the last character that was read is. */
  private get index(): number {
    return Math.min(this.start + this.position, this.source.length) - 1;
  }

  /** Where text outside the root element starts. saxes reports only where it ends. */
  private get strayTextStart(): number {
    const afterMarkup = this.source.lastIndexOf('>', this.index - 1) + 1;
    return afterMarkup + Math.max(this.source.slice(afterMarkup).search(/[^ \t\r\n]/), 0);
  }

  private onDoctype(content: string): void {
    this.doctypeEnd = this.index;
    if (this.options.doctype === 'ignore') return;
    this.refuse('a DOCTYPE is not allowed', this.source.lastIndexOf(DOCTYPE, this.index - content.length));
  }

  private onOpen(qualified: string): void {
    const { open, namespaces, written } = this;
    const maxDepth = this.options.maxDepth ?? DEFAULT_LIMITS.xmlDepth;
    if (open.length >= maxDepth)
      this.refuse(`elements are nested past the depth limit of ${maxDepth} levels`);
    this.isInLeaf = true;
    const scopeMark = namespaces.scope.mark;
    const attributes = written.length > 0 ? namespaces.attributes(written) : NONE;
    if (written.length > 0) this.written = [];
    open.push({
      name: namespaces.element(qualified),
      attributes,
      firstNode: this.nodes.length,
      scopeMark,
    });
  }

  private onClose(qualified: string): void {
    const { nodes } = this;
    const { name, attributes, firstNode, scopeMark } = this.open.pop() as OpenElement;
    this.lastClosed = qualified;
    if (this.isInLeaf) this.countLeaf();
    this.isInLeaf = false;
    this.namespaces.scope.restore(scopeMark);
    const isText = nodes.length === firstNode + 1 && typeof nodes[firstNode] === 'string';
    const content = isText ? (nodes.pop() as string) : this.takeNodes(firstNode);
    nodes.push(new XElement(name, attributes, content));
  }

  private takeNodes(first: number): readonly XNode[] {
    if (first === this.nodes.length) return NONE;
    const taken = this.nodes.splice(first);
    for (let index = 0; index < taken.length; index++) {
      const value = taken[index];
      if (typeof value !== 'string') continue;
      taken[index] = value.startsWith('\n') ? this.sharedText(value) : { kind: 'text', value };
    }
    return taken as XNode[];
  }

  /**
   * saxes joins text piece by piece, at each entity and line end, and V8 keeps every piece, at many times its
   * size, until the text is read. So each chunk's share is read and set aside. One character stays, because saxes
   * asks whether there is any.
   */
  private carryOver(): void {
    const unfinished = this as unknown as { text: string; entity: string };
    const { text, entity } = unfinished;
    if (entity.length > CHUNK_LENGTH) this.fail(`a reference is longer than ${CHUNK_LENGTH} characters`);
    this.carried += text.slice(0, -1);
    unfinished.text = text.slice(-1);
  }

  /** A finished text, with what was set aside. In a large document its last pieces are joined too. */
  private whole(end: string): string {
    const { carried } = this;
    if (this.source.length > SMALL_DOCUMENT) ANYTHING.test(end);
    this.carried = '';
    return carried + end;
  }

  /** saxes checks the declaration's values itself, so they must not be carried over. */
  private checkDeclarationLength(): void {
    const chunk = this.source.slice(this.start, this.start + CHUNK_LENGTH);
    if (chunk.length === CHUNK_LENGTH && DECLARATION_START.test(chunk) && !chunk.includes('?>'))
      this.refuse(`the XML declaration does not end within ${CHUNK_LENGTH} characters`, this.start);
  }

  private checkedName(name: string): string {
    if (name.length > MAX_NAME_LENGTH) this.refuse(`a name is longer than ${MAX_NAME_LENGTH} characters`);
    return name;
  }

  private counted<const T>(node: T): T {
    const { maxNodes = Infinity, counts } = this.options;
    if (++this.counts.nodes <= maxNodes) return node;
    return this.refuse(`${counts ? 'the request has' : 'there are'} more than ${maxNodes} nodes`);
  }

  private countLeaf(): void {
    const { maxLeaves = Infinity } = this.options;
    if (++this.leafCount > maxLeaves) this.refuse(`there are more than ${maxLeaves} values`);
  }

  private refuse(reason: string, index = this.index): never {
    throw parseErrorAt(this.source, index, reason);
  }

  private reword(message: string): string {
    const read = this.source.slice(0, this.index + 1);
    if (message === 'unexpected close tag.') {
      const sent = read.slice(read.lastIndexOf('</') + 2, -1).trim();
      return `unexpected close tag ${quote(sent)}: the open element is ${quote(this.lastClosed)}`;
    }
    if (message === 'disallowed character.') {
      return describeForbidden(read.slice(-1)) ?? 'a "<" in an attribute must be written as "&lt;"';
    }
    if (read.slice(-DOCTYPE.length).toUpperCase() === DOCTYPE)
      return 'this DOCTYPE is misspelt or out of place';
    // Some messages hold a name, which may be as long as the document.
    return message.slice(0, MAX_MESSAGE_LENGTH).replace(/\.$/, '');
  }
}
