export type { XmlElementOptions, XmlKind, XmlTextOptions } from './mapping.options.js';
export { XDocument } from './x-document.js';
export { XElement, type XNode } from './x-element.js';
export type { XAttribute, XInstruction, XText } from './x-node.js';
export { XmlParseError, XmlWriteError } from './xml.errors.js';
export type { MvcXmlOptions, XmlDoctype, XmlFormatOptions, XmlParseOptions } from './xml.options.js';
