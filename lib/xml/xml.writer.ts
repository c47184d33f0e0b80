import { writeDoctype } from './doctype.writer.js';
import { withoutNamespaces } from './namespace.rewriter.js';
import { withPrefixes } from './prefix.rewriter.js';
import { declaredPrefix, type ElementData, type NodeData, qualifiedName, XML_NAMESPACE } from './x-node.js';
import { describeForbidden, isWhitespace } from './xml-characters.js';
import { XmlWriteError } from './xml.errors.js';
import type { XmlFormatOptions } from './xml.options.js';

const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';
// A parser turns a literal carriage return into a line feed, and any whitespace in an attribute into a space.
const IN_TEXT = /[&<>\r]/g;
const IN_ATTRIBUTE = /[&<>"\t\n\r]/g;
// CDATA escapes nothing, so it is closed in the middle of `]]>` and around a carriage return.
const IN_CDATA = /(?<=\]\])>|\r/g;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** The text of a document's top-level nodes. Throws an `XmlWriteError` for a character that XML forbids. */
export function writeXml(nodes: readonly NodeData[], options: XmlFormatOptions): string {
  const unit = indentUnit(options.indent);
  const lineBreak = unit && '\n';
  const writer = new XmlWriter(unit);
  const parts = nodes.map((node) =>
    writer.node(node.kind === 'element' ? renamed(node, options) : node, '', lineBreak),
  );
  if (options.doctype) parts.unshift(writeDoctype(options.doctype));
  return (options.omitDeclaration ? parts : [DECLARATION, ...parts]).join(lineBreak);
}

function renamed(root: ElementData, { omitNamespaces, prefixes }: XmlFormatOptions): ElementData {
  if (omitNamespaces) return withoutNamespaces(root);
  return prefixes ? withPrefixes(root, prefixes) : root;
}

class XmlWriter {
  private readonly path: string[] = [];

  constructor(private readonly unit: string) {}

  /** `lineBreak` is what starts a line at this depth, or `''` where no whitespace may be added. */
  node(node: NodeData, defaultNamespace: string, lineBreak: string): string {
    switch (node.kind) {
      case 'element':
        return this.element(node, defaultNamespace, lineBreak);
      case 'text':
        return this.escape(node.value, IN_TEXT);
      case 'cdata':
        return `<![CDATA[${this.allowed(node.value).replace(IN_CDATA, splitCdata)}]]>`;
      // These two only ever come from the parser, so they hold nothing that would end them early.
      case 'comment':
        return `<!--${node.value}-->`;
      case 'instruction':
        return `<?${node.target}${node.value && ' '}${node.value}?>`;
    }
  }

  private element(element: ElementData, outerNamespace: string, lineBreak: string): string {
    const name = qualifiedName(element);
    this.path.push(name);
    const declared = element.attributes.find((attribute) => declaredPrefix(attribute) === '')?.value;
    const namespace = declared ?? (element.prefix ? outerNamespace : element.namespace);
    let tag = `<${name}`;
    if (declared === undefined && namespace !== outerNamespace) tag += this.attribute('xmlns', namespace);
    for (const attribute of element.attributes) {
      const written = qualifiedName(attribute);
      // Only a property that is itself called `xmlns` can repeat that attribute.
      if (
        written === 'xmlns' &&
        !attribute.namespace &&
        (declared !== undefined || namespace !== outerNamespace)
      )
        throw new XmlWriteError(this.path, 'it has a namespace, so no property can be its attribute "xmlns"');
      tag += this.attribute(written, attribute.value);
    }

    const innerBreak = lineBreak && !element.keepsLayout && canIndent(element) ? lineBreak + this.unit : '';
    let content = '';
    for (const node of element.nodes) {
      if (!innerBreak || node.kind !== 'text') content += innerBreak + this.node(node, namespace, innerBreak);
    }
    this.path.pop();
    return content ? `${tag}>${content}${innerBreak && lineBreak}</${name}>` : `${tag}/>`;
  }

  private attribute(name: string, value: string): string {
    return ` ${name}="${this.escape(value, IN_ATTRIBUTE, name)}"`;
  }

  private escape(text: string, special: RegExp, attribute?: string): string {
    return this.allowed(text, attribute).replace(
      special,
      (one) => ENTITIES[one] ?? `&#${one.charCodeAt(0)};`,
    );
  }

  private allowed(text: string, attribute?: string): string {
    const problem = describeForbidden(text);
    if (problem) throw new XmlWriteError(attribute ? [...this.path, `@${attribute}`] : this.path, problem);
    return text;
  }
}

function splitCdata(character: string): string {
  return character === '>' ? ']]><![CDATA[>' : ']]>&#13;<![CDATA[';
}

/** Only whitespace between elements is layout. Beside text it would change the value. */
function canIndent({ nodes, attributes }: ElementData): boolean {
  return (
    nodes.some((node) => node.kind === 'element') &&
    !nodes.some((node) => node.kind === 'cdata' || (node.kind === 'text' && !isWhitespace(node.value))) &&
    !attributes.some(
      (one) => one.namespace === XML_NAMESPACE && one.name === 'space' && one.value === 'preserve',
    )
  );
}

function indentUnit(indent: XmlFormatOptions['indent']): string {
  if (typeof indent !== 'string') return ' '.repeat(indent === true ? 2 : Number(indent ?? 0));
  if (isWhitespace(indent)) return indent;
  throw new XmlWriteError([], `indent must be whitespace, not ${JSON.stringify(indent)}`);
}
