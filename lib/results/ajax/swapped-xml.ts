import { modelClassOf } from '../../serialization/xml/output-fields.js';
import { elementNameOf } from '../../models/xml-mapping.js';
import { XmlResult } from '../types/xml.result.js';

/** A page's model as XML. Unlike `xml()`, it goes through the app's serializer, so it shows no more than the JSON. */
export class SwappedXml extends XmlResult {
  withValue(value: unknown): XmlResult {
    // A serializer gives a plain object, which no longer knows its name.
    const type = value === this.value ? undefined : modelClassOf(this.value);
    return new XmlResult(value, { root: (type && elementNameOf(type)) || undefined, status: this.status });
  }
}
