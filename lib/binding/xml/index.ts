export {
  XmlArray,
  type XmlArrayOptions,
  XmlAttribute,
  XmlElement,
  type XmlNameOptions,
  XmlRoot,
  XmlText,
} from './xml.decorators.js';
