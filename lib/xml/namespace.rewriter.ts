import { PrefixScope } from './prefix-scope.js';
import {
  declaredPrefix,
  type ElementData,
  type XAttribute,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XSI_NAMESPACE,
} from './x-node.js';

// A value such as `xsd:string` needs its prefix as much as a name does.
const PREFIX_IN_VALUE = /(?<![\p{L}\d_.-])[\p{L}\d_.-]+(?=:)/gu;
const SCHEMA_HINTS = ['schemaLocation', 'noNamespaceSchemaLocation'];

/** A copy that stands alone: it declares the namespaces that it uses, inherited ones too, and no others. */
export function withUsedNamespaces(element: ElementData): ElementData {
  const attributes = [...inheritedDeclarations(element.parent), ...element.attributes];
  return prune(element, attributes, new PrefixScope(), new Set());
}

/** A copy with local names only. `xml:lang` and its kin stay, since they need no declaration. */
export function withoutNamespaces({ kind, name, attributes, nodes }: ElementData): ElementData {
  const taken = new Set(attributes.filter(({ prefix }) => !prefix).map((attribute) => attribute.name));
  const localize = (attribute: XAttribute): XAttribute => {
    if (!attribute.prefix || attribute.namespace === XML_NAMESPACE) return attribute;
    // `a:id` beside `id` has to stay another attribute.
    let local = attribute.name;
    while (taken.has(local)) local = `${attribute.prefix}_${local}`;
    taken.add(local);
    return { name: local, namespace: '', prefix: '', value: attribute.value };
  };
  return {
    kind,
    name,
    namespace: '',
    prefix: '',
    attributes: attributes.filter((attribute) => !isAboutNamespaces(attribute)).map(localize),
    nodes: nodes.map((node) => (node.kind === 'element' ? withoutNamespaces(node) : node)),
  };
}

function isAboutNamespaces({ namespace, name }: XAttribute): boolean {
  return namespace === XMLNS_NAMESPACE || (namespace === XSI_NAMESPACE && SCHEMA_HINTS.includes(name));
}

/** The outermost first, so that an inner declaration shadows it and leaves it unused. */
function inheritedDeclarations(element: ElementData | undefined): XAttribute[] {
  if (!element) return [];
  const own = element.attributes.filter(({ namespace }) => namespace === XMLNS_NAMESPACE);
  return [...inheritedDeclarations(element.parent), ...own];
}

function prune(
  { kind, name, namespace, prefix, nodes }: ElementData,
  attributes: readonly XAttribute[],
  scope: PrefixScope<XAttribute>,
  used: Set<XAttribute | undefined>,
): ElementData {
  const { mark } = scope;
  const use = (one: string): unknown => used.add(scope.get(one));
  for (const attribute of attributes) {
    const declared = declaredPrefix(attribute);
    if (declared !== undefined) scope.set(declared, attribute);
  }
  use(prefix);
  for (const attribute of attributes) {
    if (attribute.namespace === XMLNS_NAMESPACE) continue;
    if (attribute.prefix) use(attribute.prefix);
    attribute.value.match(PREFIX_IN_VALUE)?.forEach(use);
    const isType = attribute.namespace === XSI_NAMESPACE && attribute.name === 'type';
    if (isType && !attribute.value.includes(':')) use('');
  }
  const children = nodes.map((node) => {
    if (node.kind === 'text') node.value.match(PREFIX_IN_VALUE)?.forEach(use);
    return node.kind === 'element' ? prune(node, node.attributes, scope, used) : node;
  });
  scope.restore(mark);
  const kept = attributes.filter((one) => one.namespace !== XMLNS_NAMESPACE || used.has(one));
  return { kind, name, namespace, prefix, attributes: kept, nodes: children };
}
