import { withUsedNamespaces } from '../../xml/namespace.rewriter.js';
import { XDocument } from '../../xml/x-document.js';
import { XElement, type XNode } from '../../xml/x-element.js';
import type { NodeData } from '../../xml/x-node.js';
import { isLocalName } from '../../xml/xml-characters.js';
import { XmlWriteError } from '../../xml/xml.errors.js';
import type { XmlFormatOptions } from '../../xml/xml.options.js';
import { writeXml } from '../../xml/xml.writer.js';
import { ElementBuilder } from './element.builder.js';
import { modelClassOf } from './output-fields.js';
import { isList } from './simple-text.js';
import { elementNameOf, rootMappingOf } from '../../models/xml-mapping.js';

/** How a value is written as XML. */
export interface XmlWriteOptions extends XmlFormatOptions {
  /** The root's name. By default: `@XmlRoot`'s or the class's, `ArrayOf` and that for a list, or else `root`. */
  root?: string;
}

/** Writes a DTO, plain object, list, `XDocument` or `XElement` as well-formed XML, or throws an `XmlWriteError`. */
export function serializeXml(value: unknown, options: XmlWriteOptions = {}): string {
  const { root } = options;
  if (root !== undefined && !isLocalName(root)) {
    throw new XmlWriteError([root], 'the root must be a valid element name, with no prefix');
  }
  if (value instanceof XDocument) return writeXml(fromTree(value.nodes, root), options);
  return writeXml(value instanceof XElement ? fromTree([value], root) : fromValue(value, options), options);
}

function fromTree(nodes: readonly XNode[], root: string | undefined): NodeData[] {
  return nodes.map((node) =>
    node.kind === 'element' ? { ...withUsedNamespaces(node), name: root ?? node.name } : node,
  );
}

function fromValue(value: unknown, options: XmlWriteOptions): NodeData[] {
  const [sample] = isList(value) ? value : [value];
  const type = modelClassOf(sample);
  const name = type && elementNameOf(type);
  const ownName = name ? `${isList(value) ? 'ArrayOf' : ''}${name}` : 'root';
  const namespace = (type && rootMappingOf(type)?.namespace) ?? '';
  return [new ElementBuilder(options).root(options.root ?? ownName, value, namespace)];
}
