import { types } from 'node:util';
import { FormFile } from '../platform/body/form-file.js';
import { XDocument } from '../xml/x-document.js';
import { fieldsOf, isTextField, urlEncoded } from './fields.js';
import type { TestRequest } from './test-request.js';

export interface EncodedBody {
  /** What it is, unless the test's own headers say otherwise. */
  readonly type: string;
  readonly bytes: Buffer;
}

/** Undefined if the request has no body. */
export async function encodeBody(request: TestRequest): Promise<EncodedBody | undefined> {
  const { form } = request;
  const fields = fieldsOf(form);
  const isMultipart = form instanceof FormData || !fields.every(isTextField);
  if (!isMultipart || request.body !== undefined) return encodeSimpleBody(request);
  const data = new FormData();
  for (const [key, value] of fields) {
    if (!(value instanceof FormFile)) data.append(key, value);
    else
      data.append(key, new Blob([new Uint8Array(value.buffer)], { type: value.contentType }), value.fileName);
  }
  const encoded = new Response(data);
  return { type: encoded.headers.get('content-type') ?? '', bytes: Buffer.from(await encoded.arrayBuffer()) };
}

/** Any body but a multipart one. */
export function encodeSimpleBody({ form, body }: TestRequest): EncodedBody | undefined {
  if (form !== undefined && body !== undefined) throw new TypeError('Give either form or body, not both.');
  if (form !== undefined) return encoded('application/x-www-form-urlencoded', urlEncoded(form));
  if (body === undefined) return undefined;
  if (types.isUint8Array(body)) return { type: 'application/octet-stream', bytes: Buffer.from(body) };
  if (body instanceof XDocument) return encoded('application/xml', body.toString());
  if (typeof body === 'string') return encoded(/^\s*</.test(body) ? 'application/xml' : 'text/plain', body);
  return encoded('application/json', JSON.stringify(body));
}

/** In lower case, as Node gives them. */
export function encodeHeaders(
  { headers = {} }: TestRequest,
  body?: EncodedBody,
): Record<string, string | string[]> {
  const given = Object.entries(headers).flatMap(([name, value]) =>
    value === undefined ? [] : [[name.toLowerCase(), value] as const],
  );
  return {
    ...(body && { 'content-type': body.type, 'content-length': String(body.bytes.length) }),
    ...Object.fromEntries(given),
  };
}

export function withQuery(path: string, { query }: TestRequest): string {
  // Only what a request line cannot hold is escaped.
  const text = urlEncoded(query).replace(/[^!"$-~]+/g, encodeURIComponent);
  return text ? `${path}?${text}` : path;
}

function encoded(type: string, text: string): EncodedBody {
  return { type, bytes: Buffer.from(text) };
}
