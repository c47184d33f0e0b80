import { PrefixScope } from './prefix-scope.js';
import {
  declarationOf,
  declaredPrefix,
  type ElementData,
  isXsiType,
  prefixesIn,
  type XAttribute,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XSI_NAMESPACE,
} from './x-node.js';

const SCHEMA_HINTS = ['schemaLocation', 'noNamespaceSchemaLocation'];

const declarationsByElement = new WeakMap<ElementData, Map<string, Inherited>>();

/** A declaration on an ancestor, with its position among that element's attributes. */
interface Inherited {
  readonly declaration: XAttribute;
  readonly index: number;
}

/** A copy that stands alone: it declares the namespaces that it uses, inherited ones too, and no others. */
export function withUsedNamespaces(element: ElementData): ElementData {
  const undeclared = new Map<string, string | undefined>();
  const copy = prune(element, new PrefixScope(), new Set(), undeclared);
  const inherited = takeInherited(element.parent, undeclared);
  // A pipe's copy of an element has lost its ancestors, but its names still know their namespaces.
  for (const [prefix, uri] of undeclared)
    if (uri && prefix !== 'xml') inherited.push(declarationOf(prefix, uri));
  return { ...copy, attributes: [...inherited, ...copy.attributes] };
}

/** A copy with local names only. `xml:lang` and its kin stay, since they need no declaration. */
export function withoutNamespaces({ kind, name, attributes, nodes, keepsLayout }: ElementData): ElementData {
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
    keepsLayout,
  };
}

function isAboutNamespaces({ namespace, name }: XAttribute): boolean {
  return namespace === XMLNS_NAMESPACE || (namespace === XSI_NAMESPACE && SCHEMA_HINTS.includes(name));
}

/** The declarations of these prefixes, in document order. Those that are found are taken out of `prefixes`. */
function takeInherited(ancestor: ElementData | undefined, prefixes: Map<string, unknown>): XAttribute[] {
  if (!ancestor || prefixes.size === 0) return [];
  const declarations = declarationsOf(ancestor);
  const found = [...prefixes.keys()].flatMap((prefix) => declarations.get(prefix) ?? []);
  const own = found.sort((a, b) => a.index - b.index).map(({ declaration }) => declaration);
  for (const declaration of own) prefixes.delete(declaredPrefix(declaration) ?? '');
  return [...takeInherited(ancestor.parent, prefixes), ...own];
}

/**
 * An element's namespace declarations. Cached, or copying many elements from under a root with many would be quadratic.
 */
function declarationsOf(element: ElementData): ReadonlyMap<string, Inherited> {
  let declarations = declarationsByElement.get(element);
  if (declarations) return declarations;
  declarationsByElement.set(element, (declarations = new Map<string, Inherited>()));
  for (const [index, declaration] of element.attributes.entries()) {
    const prefix = declaredPrefix(declaration);
    if (prefix !== undefined) declarations.set(prefix, { declaration, index });
  }
  return declarations;
}

/** Drops unused declarations. `undeclared` gathers the prefixes that need one, each with its URI if a name tells. */
function prune(
  { kind, name, namespace, prefix, attributes, nodes }: ElementData,
  scope: PrefixScope<XAttribute>,
  used: Set<XAttribute>,
  undeclared: Map<string, string | undefined>,
): ElementData {
  const { mark } = scope;
  const use = (one: string, uri?: string): void => {
    const declaration = scope.get(one);
    if (declaration) used.add(declaration);
    else undeclared.set(one, uri ?? undeclared.get(one));
  };
  for (const attribute of attributes) {
    const declared = declaredPrefix(attribute);
    if (declared !== undefined) scope.set(declared, attribute);
  }
  use(prefix, namespace);
  for (const attribute of attributes) {
    if (attribute.namespace === XMLNS_NAMESPACE) continue;
    if (attribute.prefix) use(attribute.prefix, attribute.namespace);
    for (const one of prefixesIn(attribute.value)) use(one);
    if (isXsiType(attribute) && !attribute.value.includes(':')) use('');
  }
  const children = nodes.map((node) => {
    if (node.kind === 'text') for (const one of prefixesIn(node.value)) use(one);
    return node.kind === 'element' ? prune(node, scope, used, undeclared) : node;
  });
  scope.restore(mark);
  const kept = attributes.filter((one) => one.namespace !== XMLNS_NAMESPACE || used.has(one));
  return { kind, name, namespace, prefix, attributes: kept, nodes: children };
}
