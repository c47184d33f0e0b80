export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace';
export const XMLNS_NAMESPACE = 'http://www.w3.org/2000/xmlns/';
export const XSI_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';
export const XSD_NAMESPACE = 'http://www.w3.org/2001/XMLSchema';

const PREFIX_IN_VALUE = /(?<![\p{L}\d_.-])[\p{L}\d_.-]+(?=:)/gu;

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
  /** Set where `indent` must leave the content as it is. */
  readonly keepsLayout?: boolean;
}

export type NodeData = ElementData | XText | XInstruction;

export function qualifiedName({ prefix, name }: XName): string {
  return prefix ? `${prefix}:${name}` : name;
}

/** The prefix that an attribute declares: `''` for the default namespace, undefined for any other attribute. */
export function declaredPrefix({ namespace, prefix, name }: XName): string | undefined {
  return namespace === XMLNS_NAMESPACE ? prefix && name : undefined;
}

/** The attribute that declares a prefix, or the default namespace for `''`. */
export function declarationOf(prefix: string, uri: string): XAttribute {
  return { name: prefix || 'xmlns', namespace: XMLNS_NAMESPACE, prefix: prefix && 'xmlns', value: uri };
}

/** Whether an attribute is `xsi:type`, under any prefix. */
export function isXsiType({ name, namespace }: XName): boolean {
  return name === 'type' && namespace === XSI_NAMESPACE;
}

/** The parts of a value that is a name, such as `xsd:string`. */
export function splitName(value: string): [prefix: string, name: string] {
  const text = value.trim();
  const colon = text.indexOf(':');
  return [text.slice(0, Math.max(colon, 0)), text.slice(colon + 1)];
}

/** Whatever looks like a prefix in a value. `xsd:string` needs its declaration as much as a name does. */
export function prefixesIn(value: string): readonly string[] {
  return (value.includes(':') && value.match(PREFIX_IN_VALUE)) || [];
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
