import { invalidField } from '../../../core/invalid-input.js';
import { bodyKindOf } from '../../../platform/body/media-type.js';
import { emptyDocumentError } from '../../../xml/xml.errors.js';
import type { BindingScope } from '../../arguments/binding-scope.js';
import type { BindingToolkit } from '../../arguments/binding.toolkit.js';
import type { XmlBodyReader } from '../request-sources.js';
import { Refusal } from '../../../models/types/scalar-type.js';
import { BodyInput } from './body.input.js';
import { parseBodyOnce, refusalOf, requestXmlParser } from './request-xml.parser.js';

/** As with a form, too many values are refused while they are parsed, unless the document itself is wanted. */
export function xmlBodyReader(toolkit: BindingToolkit, isWantedWhole = false): XmlBodyReader {
  const parse = requestXmlParser(toolkit, isWantedWhole ? undefined : toolkit.limits.values);
  return (bytes, charset) => {
    const document = isWantedWhole ? parseBodyOnce(parse, bytes, charset) : parse(bytes, charset);
    if (document instanceof Refusal) throw invalidField('', `The body ${document.reason}`);
    return new BodyInput(document);
  };
}

/** A request that announces XML and sends no bytes would otherwise pass for one that has no body. */
export function refuseEmptyXmlBody({ body, sources, request }: BindingScope): void {
  if (!body || sources.body.kind !== 'none' || request.method === 'GET' || request.method === 'HEAD') return;
  if (bodyKindOf(body.contentType.value) !== 'xml') return;
  throw invalidField('', `The body ${refusalOf(emptyDocumentError()).reason}`);
}
