export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

export interface XName {
  /** The local name, without its prefix. */
  readonly name: string;
  /** The namespace URI, or `''` for none. */
  readonly namespace: string;
  /** The prefix as it was written, or `''` for none. */
  readonly prefix: string;
}

/** An attribute. A namespace declaration is one too, in the namespace `http://www.w3.org/2000/xmlns/`. */
export interface XAttribute extends XName {
  readonly value: string;
}

/** Text, a CDATA section or a comment. */
export interface XText {
  readonly kind: 'text' | 'cdata' | 'comment';
  readonly value: string;
}

/** A processing instruction: `<?target value?>`. */
export interface XInstruction {
  readonly kind: 'instruction';
  readonly target: string;
  readonly value: string;
}

/** As much of an element as writing needs. */
export interface ElementData extends XName {
  readonly kind: 'element';
  readonly attributes: readonly XAttribute[];
  readonly nodes: readonly NodeData[];
  readonly parent?: ElementData | undefined;
}

export type NodeData = ElementData | XText | XInstruction;

export function qualifiedName({ prefix, name }: XName): string {
  return prefix ? `${prefix}:${name}` : name;
}

/** The prefix that an attribute declares: `''` for the default namespace, undefined for any other attribute. */
export function declaredPrefix({ namespace, prefix, name }: XName): string | undefined {
  return namespace === XMLNS_NAMESPACE ? prefix && name : undefined;
}

/** The test for `local`, `{uri}local` or `prefix:local`. With no name, everything passes. */
export function nameTest(wanted?: string, namespace?: string): (candidate: XName) => boolean {
  if (wanted === undefined) return () => true;
  if (wanted.startsWith('{')) {
    const end = wanted.lastIndexOf('}');
    if (end > 0) return nameTest(wanted.slice(end + 1), wanted.slice(1, end));
  }
  if (namespace !== undefined) return (one) => one.name === wanted && one.namespace === namespace;
  return wanted.includes(':') ? (one) => qualifiedName(one) === wanted : (one) => one.name === wanted;
}
