import { quote } from '../core/invalid-input.js';
import { PrefixScope } from './prefix-scope.js';
import { PrefixTable } from './prefix-table.js';
import {
  declarationOf,
  declaredPrefix,
  type ElementData,
  isXsiType,
  prefixesIn,
  splitName,
  type XAttribute,
  type XName,
} from './x-node.js';
import { XmlWriteError } from './xml.errors.js';

/** A copy that uses the chosen prefixes and declares them on its root. Every name keeps its namespace. */
export function withPrefixes(root: ElementData, prefixes: Readonly<Record<string, string>>): ElementData {
  const table = new PrefixTable(prefixes, prefixesDeclaredIn(root, new Set()));
  const copy = new PrefixRewriter(table).element(root, '', table.uriOf('') ?? '');
  // A root with no prefix decides the default namespace itself.
  const hasDefault = !copy.prefix || copy.attributes.some((one) => declaredPrefix(one) === '');
  const declarations = table.declarations.filter((one) => !hasDefault || declaredPrefix(one) !== '');
  return { ...copy, attributes: [...declarations, ...copy.attributes] };
}

class PrefixRewriter {
  /** The declarations of the original tree. */
  private readonly scope = new PrefixScope<XAttribute>();
  private readonly usedByValues = new Set<XAttribute>();
  private readonly path: string[] = [];

  constructor(private readonly table: PrefixTable) {}

  /**
   * `outerOldDefault` and `outerNewDefault` are the default namespace around the element, in the original and the copy.
   */
  element(element: ElementData, outerOldDefault: string, outerNewDefault: string): ElementData {
    const { scope, table, path } = this;
    const { mark } = scope;
    const { namespace } = element;
    path.push(element.name);
    for (const attribute of element.attributes) {
      const declared = declaredPrefix(attribute);
      if (declared) scope.set(declared, attribute);
    }
    const ownDefault = element.attributes.find((one) => declaredPrefix(one) === '')?.value;
    const oldDefault = ownDefault ?? (element.prefix ? outerOldDefault : namespace);
    const type = this.xsiTypeOf(element, oldDefault);

    // A type in no namespace can be named only where there is no default, so its element needs a prefix.
    const needsNoDefault = type?.namespace === '' && namespace !== '';
    const isDefault =
      !needsNoDefault && (table.isChosen(namespace) ? table.uriOf('') === namespace : !element.prefix);
    const prefix = isDefault ? '' : this.prefixOf(element);
    const keptDefault = ownDefault !== undefined && table.isChosen(ownDefault) ? undefined : ownDefault;
    const newDefault = !prefix ? namespace : needsNoDefault ? '' : (keptDefault ?? outerNewDefault);

    const attributes = element.attributes.map((attribute) => {
      if (declaredPrefix(attribute) !== undefined) return attribute;
      const value = type && isXsiType(attribute) ? this.spell(type, newDefault) : this.noted(attribute.value);
      return { ...attribute, prefix: this.prefixOf(attribute), value };
    });
    const nodes = element.nodes.map((node) => {
      if (node.kind === 'text' || node.kind === 'cdata') this.noted(node.value);
      return node.kind === 'element' ? this.element(node, oldDefault, newDefault) : node;
    });
    scope.restore(mark);
    path.pop();

    const kept = attributes.filter((attribute) => this.isKept(attribute));
    // The writer declares the default of an element with no prefix.
    if (prefix && newDefault !== outerNewDefault) kept.unshift(declarationOf('', newDefault));
    return {
      kind: 'element',
      name: element.name,
      namespace,
      prefix,
      attributes: kept,
      nodes,
      keepsLayout: element.keepsLayout,
    };
  }

  /** A name keeps its own prefix, unless its namespace has a chosen one or the prefix is chosen for another. */
  private prefixOf({ prefix, namespace }: XName): string {
    const { table } = this;
    const stays = prefix !== '' && !table.isChosen(namespace) && table.uriOf(prefix) === undefined;
    return stays ? prefix : table.prefixFor(namespace);
  }

  /** The value of `xsi:type` is a name too. Undefined if there is none, or its prefix is not declared. */
  private xsiTypeOf({ attributes }: ElementData, defaultNamespace: string): XName | undefined {
    const written = attributes.find(isXsiType)?.value;
    if (written === undefined) return undefined;
    const [prefix, name] = splitName(written);
    const namespace = prefix ? this.scope.get(prefix)?.value : defaultNamespace;
    return namespace === undefined ? undefined : { name, prefix, namespace };
  }

  private spell(type: XName, defaultNamespace: string): string {
    return type.namespace === defaultNamespace ? type.name : `${this.prefixOf(type)}:${type.name}`;
  }

  /** Any other value may be a name such as `soap:Client`, or only look like one. So it is never changed. */
  private noted(value: string): string {
    for (const prefix of prefixesIn(value)) {
      const declaration = this.scope.get(prefix);
      if (!declaration) continue;
      this.usedByValues.add(declaration);
      if ((this.table.uriOf(prefix) ?? declaration.value) === declaration.value) continue;
      throw new XmlWriteError(
        this.path,
        `the value ${quote(value)} uses the prefix ${quote(prefix)} for ${quote(declaration.value)}. Choose another prefix`,
      );
    }
    return value;
  }

  private isKept(attribute: XAttribute): boolean {
    const declared = declaredPrefix(attribute);
    if (declared === undefined) return true;
    if (declared === '' || this.table.uriOf(declared) !== undefined) return false;
    return !this.table.isChosen(attribute.value) || this.usedByValues.has(attribute);
  }
}

function prefixesDeclaredIn({ attributes, nodes }: ElementData, found: Set<string>): Set<string> {
  for (const attribute of attributes) found.add(declaredPrefix(attribute) ?? '');
  for (const node of nodes) if (node.kind === 'element') prefixesDeclaredIn(node, found);
  return found;
}
