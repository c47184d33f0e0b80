import { XDocument } from '../../xml/x-document.js';
import { XElement } from '../../xml/x-element.js';
import { XmlParseError } from '../../xml/xml.errors.js';
import { Refusal, type ScalarType } from './scalar-type.js';

/** Inner XML: the element itself in an XML body, and its text in JSON or a form. */
export const xmlElementType: ScalarType = {
  name: 'xml',
  expected: 'an XML element',
  fromText(text) {
    try {
      return XDocument.parse(text).root;
    } catch (error) {
      if (error instanceof XmlParseError) return new Refusal(`must be well-formed XML (${error.message})`);
      throw error;
    }
  },
  fromJson(value, conventions) {
    if (typeof value === 'string') return this.fromText(value, conventions);
    return value instanceof XElement ? value : undefined;
  },
};

/** Its entry in the table of simple types. */
export const XML_ELEMENT_ENTRY = [XElement, xmlElementType] as const;
