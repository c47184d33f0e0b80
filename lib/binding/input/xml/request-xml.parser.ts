import { splitByteOrderMark } from '../../../core/charsets.js';
import { checkOptions } from '../../../core/check-options.js';
import type { Limits } from '../../../core/limits.js';
import { Refusal } from '../../../models/types/scalar-type.js';
import { supportedCharset } from '../../../platform/body/media-type.js';
import { XDocument } from '../../../xml/x-document.js';
import { decodeXml } from '../../../xml/xml.decoder.js';
import { XmlParseError } from '../../../xml/xml.errors.js';
import type { MvcXmlOptions, XmlCounts } from '../../../xml/xml.options.js';

const SMALLEST_NODE_BYTES = '<a/>'.length;
// The XML nodes allowed for each value: its element, its share of the wrappers, an `xmlns` and an `xsi:` attribute.
const NODES_PER_VALUE = 4;

/** Parses what a client sent. Text is decoded already, so only bytes have a `charset`. */
export type RequestXmlParser = (
  sent: string | Buffer,
  charset?: string,
  counts?: XmlCounts,
) => XDocument | Refusal;

/** With `maxLeaves`, too many values are refused while they are parsed, as in a form. */
export function requestXmlParser(xml: MvcXmlOptions, limits: Limits, maxLeaves?: number): RequestXmlParser {
  checkOptions('xml', xml, {
    doctype: ["'reject' or 'ignore'", (value) => value === 'reject' || value === 'ignore'],
  });
  const { doctype = 'reject' } = xml;
  // An upload may have more bytes than an XML body, but not a larger tree than such a body could make.
  const maxNodes = Math.min(
    Math.ceil(limits.bodyBytes / SMALLEST_NODE_BYTES),
    (maxLeaves ?? Infinity) * NODES_PER_VALUE,
  );
  const options = { doctype, maxDepth: limits.xmlDepth, maxNodes, maxLeaves };
  return (sent, charset, counts) => {
    // An unknown charset is a 415, as it is for a form, unless a byte-order mark overrules it.
    if (charset && typeof sent !== 'string' && !splitByteOrderMark(sent).charset) supportedCharset(charset);
    try {
      return XDocument.parse(typeof sent === 'string' ? sent : decodeXml(sent, charset), {
        ...options,
        counts,
      });
    } catch (error) {
      if (error instanceof XmlParseError) return refusalOf(error);
      throw error;
    }
  };
}

export function refusalOf({ message }: XmlParseError): Refusal {
  return new Refusal(`cannot be read as XML: ${message}`);
}
