export { BindNever, BindProperty, type BindPropertyOptions } from './bind-property.decorator.js';
export type { SourceName } from './source-name.js';
export {
  arrayOf,
  type BindingType,
  DateOnly,
  Decimal,
  enumOf,
  Int,
  mapOf,
  setOf,
  TimeOnly,
  type TypeDescriptor,
  Uuid,
} from './types/binding-type.js';
export {
  XmlArray,
  type XmlArrayOptions,
  XmlAttribute,
  XmlElement,
  type XmlNameOptions,
  XmlRoot,
  XmlText,
} from './xml.decorators.js';
