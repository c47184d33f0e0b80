import { quote } from '../core/invalid-input.js';
import { PrefixScope } from './prefix-scope.js';
import { qualifiedName, type XAttribute, XML_NAMESPACE, XMLNS_NAMESPACE, type XName } from './x-node.js';
import { isLocalName } from './xml-characters.js';

// A URI is compared again for every name that uses it, so a huge one would make the cost quadratic.
const MAX_URI_LENGTH = 2048;
const MAX_SHARED_NAMES = 1000;

export interface WrittenAttribute {
  readonly name: string;
  readonly value: string;
}

/** Applies Namespaces in XML 1.0 to names as they were written. */
export class NamespaceResolver {
  readonly scope = new PrefixScope<string>();

  /** Names repeat, so the elements of a tree share theirs. */
  private readonly elementNames = new Map<string, XName>();

  constructor(private readonly fail: (reason: string) => never) {
    this.scope.set('xml', XML_NAMESPACE);
  }

  /** Call before `element`, because the declarations among them apply to the element's own name. */
  attributes(written: readonly WrittenAttribute[]): XAttribute[] {
    for (const { name, value } of written) {
      if (name === 'xmlns' || name.startsWith('xmlns:')) this.declare(name.slice('xmlns:'.length), value);
    }
    const attributes = written.map(({ name: qualified, value }) => {
      const { name, namespace, prefix } = this.resolve(
        qualified,
        qualified === 'xmlns' ? XMLNS_NAMESPACE : '',
      );
      return { name, namespace, prefix, value };
    });
    if (attributes.length > 1) this.checkDistinct(attributes);
    return attributes;
  }

  element(qualified: string): XName {
    const known = this.elementNames.get(qualified);
    if (known && known.namespace === (this.scope.get(known.prefix) ?? '')) return known;
    const name = this.resolve(qualified, this.scope.get('') ?? '');
    if (name.prefix === 'xmlns') this.fail('an element cannot have the prefix "xmlns"');
    if (this.elementNames.size < MAX_SHARED_NAMES) this.elementNames.set(qualified, name);
    return name;
  }

  private resolve(qualified: string, unprefixed: string): XName {
    const colon = qualified.indexOf(':');
    if (colon < 0) return { name: qualified, namespace: unprefixed, prefix: '' };
    const [prefix, name] = [qualified.slice(0, colon), qualified.slice(colon + 1)];
    if (!prefix || !isLocalName(name)) this.fail(`${quote(qualified)} is not a valid name`);
    const namespace = prefix === 'xmlns' ? XMLNS_NAMESPACE : this.scope.get(prefix);
    return { name, namespace: namespace ?? this.fail(`the prefix ${quote(prefix)} is not declared`), prefix };
  }

  private declare(prefix: string, uri: string): void {
    if (uri.length > MAX_URI_LENGTH) this.fail(`a namespace is longer than ${MAX_URI_LENGTH} characters`);
    const isReserved =
      prefix === 'xmlns' || uri === XMLNS_NAMESPACE || (prefix === 'xml') !== (uri === XML_NAMESPACE);
    if (isReserved || (prefix && !uri)) {
      this.fail(`${prefix ? `the prefix ${quote(prefix)}` : 'xmlns'} cannot stand for ${quote(uri)}`);
    }
    this.scope.set(prefix, uri);
  }

  /** Two prefixes may stand for one namespace, and so spell one attribute twice. */
  private checkDistinct(attributes: readonly XAttribute[]): void {
    let seen: Map<string, Set<string>> | undefined;
    for (const attribute of attributes) {
      if (!attribute.prefix) continue;
      const names = (seen ??= new Map<string, Set<string>>()).get(attribute.namespace) ?? new Set<string>();
      if (names.has(attribute.name)) this.fail(`duplicate attribute ${quote(qualifiedName(attribute))}`);
      seen.set(attribute.namespace, names.add(attribute.name));
    }
  }
}
