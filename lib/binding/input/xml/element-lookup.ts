import type { XElement } from '../../../xml/x-element.js';
import { type XAttribute, XMLNS_NAMESPACE, type XName, XSI_NAMESPACE } from '../../../xml/x-node.js';
import { isWhitespace, unescapeName } from '../../../xml/xml-characters.js';

/** Where .NET's `DataContractSerializer` has its `z:Id`, `z:Ref` and `z:Size`. */
export const DATA_CONTRACT_NAMESPACE = 'http://schemas.microsoft.com/2003/10/Serialization/';

const XS_TRUE = /^\s*(?:true|1)\s*$/i;

/** A name to look for in any letter case, and in any namespace unless it gives one. */
export interface WantedName {
  readonly name: string;
  readonly folded: string;
  readonly namespace?: string | undefined;
  /** Set where only this spelling counts. */
  readonly isExact?: boolean;
}

export function wanted(name: string, namespace?: string): WantedName {
  return { name, folded: name.toLowerCase(), namespace };
}

export function isNamed(candidate: XName, { name, folded, namespace, isExact }: WantedName): boolean {
  const own = candidate.name;
  const isSame = own === name || (!isExact && own.length === name.length && own.toLowerCase() === folded);
  return isSame && (namespace === undefined || namespace === candidate.namespace);
}

/** The children of that name. Those in the parent's namespace win, so `link` is not mixed with `atom:link`. */
export function childrenNamed(parent: XElement, name: WantedName): XElement[] {
  // Most names occur once, and pushing to an empty array would reserve room for many.
  let found: XElement[] | undefined;
  for (const node of parent.nodes) {
    if (node.kind !== 'element' || !isNamed(node, name)) continue;
    if (found) found.push(node);
    else found = [node];
  }
  return found ? prefer(found, 'namespace', parent.namespace) : [];
}

/** The children that have any of these names, in document order. */
export function childrenNamedAny(parent: XElement, names: readonly WantedName[]): XElement[] {
  const found = new Set(names.flatMap((name) => childrenNamed(parent, name)));
  return parent.elements().filter((child) => found.has(child));
}

/** The children by the key that their name stands for. */
export function childrenByLabel(parent: XElement, foldsCase: boolean): Map<string, XElement[]> {
  const groups = new Map<string, XElement[]>();
  for (const child of parent.elements()) {
    const label = labelOf(child.name, foldsCase);
    if (!groups.get(label)?.push(child)) groups.set(label, [child]);
  }
  return groups;
}

export function labelOf(name: string, foldsCase: boolean): string {
  const label = name.includes('_x') ? unescapeName(name) : name;
  return foldsCase ? label.toLowerCase() : label;
}

export function attributeNamed({ attributes }: XElement, name: WantedName): XAttribute | undefined {
  if (attributes.length === 0) return undefined;
  const found = attributes.filter((one) => isNamed(one, name) && (name.namespace || isData(one)));
  return spelledAs(name, prefer(found, 'prefix', ''))[0];
}

/** Where names differ only in letter case, those that are spelled exactly so. */
export function spelledAs<T extends XName>({ name }: WantedName, found: T[]): T[] {
  return prefer(found, 'name', name);
}

/** The attributes that are data: `xsi:type` is not a property called `type`, nor `z:Id` one called `id`. */
export function dataAttributes({ attributes }: XElement): XAttribute[] {
  return attributes.filter(isData);
}

/** @internal Left out of the declaration files, which lack the `content` that its signature names. */
export function hasChildElements({ content }: XElement): boolean {
  if (typeof content === 'string') return false;
  for (const node of content) if (node.kind === 'element') return true;
  return false;
}

/** @internal The text directly inside, without that of child elements. */
export function ownText({ content }: XElement): string {
  if (typeof content === 'string') return content;
  let text = '';
  for (const node of content) if (node.kind === 'text' || node.kind === 'cdata') text += node.value;
  return text;
}

export function hasOwnText(element: XElement): boolean {
  return !isWhitespace(ownText(element));
}

/** @internal `xsi:nil`, or the lone `nil` on an empty element that Rails and `omitNamespaces` write for it. */
export function isNil({ attributes, content }: XElement): boolean {
  for (const { name, namespace, value } of attributes) {
    const isMarker =
      namespace === XSI_NAMESPACE || (!namespace && attributes.length === 1 && !content.length);
    if (isMarker && name.toLowerCase() === 'nil') return XS_TRUE.test(value);
  }
  return false;
}

export function haveOneName(elements: readonly XElement[]): boolean {
  const first = wanted(elements[0]?.name ?? '');
  return elements.every((element) => isNamed(element, first));
}

function isData({ namespace }: XAttribute): boolean {
  return (
    namespace !== XMLNS_NAMESPACE && namespace !== XSI_NAMESPACE && namespace !== DATA_CONTRACT_NAMESPACE
  );
}

function prefer<T extends XName>(candidates: T[], part: keyof XName, value: string): T[] {
  if (candidates.length < 2) return candidates;
  const better: T[] = [];
  for (const candidate of candidates) if (candidate[part] === value) better.push(candidate);
  return better.length > 0 ? better : candidates;
}
