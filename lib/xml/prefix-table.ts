import { inspect } from 'node:util';
import { declarationOf, type XAttribute, XML_NAMESPACE, XMLNS_NAMESPACE } from './x-node.js';
import { isLocalName } from './xml-characters.js';
import { XmlWriteError } from './xml.errors.js';

/** The prefixes that a root declares: those that the app chose, and any that had to be made up. */
export class PrefixTable {
  private readonly uriByPrefix = new Map<string, string>();
  private readonly prefixByUri = new Map<string, string>();
  private readonly chosenUris = new Set<string>();
  private lastNumber = 0;

  /** `reserved` holds prefixes that are in use elsewhere in the document, and so must not be made up. */
  constructor(
    chosen: Readonly<Record<string, string>> = {},
    private readonly reserved: ReadonlySet<string> = new Set(),
  ) {
    for (const [prefix, uri] of Object.entries(chosen)) {
      // The `xml` prefix needs no declaration.
      if (prefix === 'xml' && uri === XML_NAMESPACE) continue;
      checkChoice(prefix, uri);
      this.chosenUris.add(uri);
      this.add(prefix, uri);
    }
  }

  get declarations(): XAttribute[] {
    return Array.from(this.uriByPrefix, ([prefix, uri]) => declarationOf(prefix, uri));
  }

  uriOf(prefix: string): string | undefined {
    return this.uriByPrefix.get(prefix);
  }

  isChosen(uri: string): boolean {
    return this.chosenUris.has(uri);
  }

  /** The prefix for a namespace, which is `''` only for no namespace. A new one is `usual` if that is free. */
  prefixFor(uri: string, usual?: string): string {
    if (uri === '' || uri === XML_NAMESPACE) return uri && 'xml';
    const known = this.prefixByUri.get(uri);
    if (known) return known;
    const number = ++this.lastNumber;
    let prefix = usual ?? `ns${number}`;
    while (this.isTaken(prefix)) prefix = `ns${++this.lastNumber}`;
    this.add(prefix, uri);
    return prefix;
  }

  private isTaken(prefix: string): boolean {
    return this.uriByPrefix.has(prefix) || this.reserved.has(prefix);
  }

  private add(prefix: string, uri: string): void {
    this.uriByPrefix.set(prefix, uri);
    if (prefix && !this.prefixByUri.has(uri)) this.prefixByUri.set(uri, prefix);
  }
}

function checkChoice(prefix: string, uri: unknown): void {
  if (prefix === 'xml' || prefix === 'xmlns' || (prefix !== '' && !isLocalName(prefix)))
    throw new XmlWriteError([], `${inspect(prefix)} cannot be a prefix`);
  if (typeof uri !== 'string' || ['', XML_NAMESPACE, XMLNS_NAMESPACE].includes(uri))
    throw new XmlWriteError([], `the prefix ${inspect(prefix)} cannot stand for ${inspect(uri)}`);
}
