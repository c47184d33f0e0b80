export { BindXDocument, type BindXDocumentOptions } from './bind-x-document.decorator.js';
export {
  XmlArray,
  type XmlArrayOptions,
  XmlAttribute,
  XmlElement,
  type XmlNameOptions,
  XmlRoot,
  XmlText,
} from './xml.decorators.js';
