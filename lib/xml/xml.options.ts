/** The `xml` group of `MvcModule`'s options. */
export interface MvcXmlOptions {
  /** Whether a DOCTYPE is refused or skipped. Neither expands an entity or fetches anything. Default `reject`. */
  doctype?: 'reject' | 'ignore';
}

/** Options of `XDocument.parse`. */
export interface XmlParseOptions extends MvcXmlOptions {
  /** How deep elements may nest. Default 128. */
  maxDepth?: number;
  /** How many nodes and attributes there may be, text aside. By default, any number. */
  maxNodes?: number;
  /** @internal How many elements without child elements there may be. */
  maxLeaves?: number;
  /** @internal Lets the documents of one request share `maxNodes`. */
  counts?: XmlCounts;
}

/** What the documents that share a limit have held so far. */
export interface XmlCounts {
  nodes: number;
}

/** How XML is laid out as text. */
export interface XmlFormatOptions {
  /** Leaves out `<?xml version="1.0" encoding="utf-8"?>`. */
  omitDeclaration?: boolean;
  /** Writes local names only, and declares no namespace. */
  omitNamespaces?: boolean;
  /** Puts each element on its own line: `true` for two spaces, a number of spaces, or the whitespace itself. */
  indent?: boolean | number | string;
  /** The prefix to write for each namespace URI, as `{ cbc: uri }`. Each is declared once, on the root. */
  prefixes?: Readonly<Record<string, string>>;
  /** A DOCTYPE to write before the root. By default there is none. */
  doctype?: XmlDoctype;
}

/** A DOCTYPE that names an external DTD. */
export interface XmlDoctype {
  /** The root element's name, with its prefix if it has one. */
  name: string;
  /** The DTD's public identifier, such as `-//W3C//DTD XHTML 1.0 Strict//EN`. */
  publicId?: string;
  /** The DTD's URI. */
  systemId: string;
}
