// Written here because busboy replaces undecodable bytes in silence and hides each part's charset.
import { canonicalCharset, decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { checkKeyCharacters, checkValueCount } from '../../core/counts.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { addEntry, type FormEntry, type FormValue, JsonPart, UndecodableText } from './form-entry.js';
import { FormFile } from './form-file.js';
import { type HeaderValue, parseHeaderValue } from './header-value.js';
import { bodyKindOf, supportedCharset } from './media-type.js';

const MAX_BOUNDARY_LENGTH = 128;
const MAX_HEADER_BYTES = 16 * 1024;
const [CR, LF, DASH, SPACE, TAB] = [0x0d, 0x0a, 0x2d, 0x20, 0x09];
const BLANK_LINE = Buffer.from('\r\n\r\n');

/** A `multipart/form-data` body (RFC 7578). Files share the body's memory. */
export function parseMultipart(body: Buffer, contentType: HeaderValue, limits: Limits): FormEntry[] {
  const boundary = contentType.parameters.get('boundary');
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) {
    throw malformed(`its Content-Type needs a boundary of 1 to ${MAX_BOUNDARY_LENGTH} characters`);
  }
  let charset = supportedCharset(contentType.parameters.get('charset') ?? 'utf-8');
  const entries: FormEntry[] = [];
  let keyCharacters = 0;
  for (const part of splitParts(body, boundary, limits)) {
    const headerEnd = part.subarray(0, MAX_HEADER_BYTES).indexOf(BLANK_LINE);
    if (headerEnd < 0) throw malformed(`a part's headers do not end within ${MAX_HEADER_BYTES} bytes`);
    const headerBytes = part.subarray(0, headerEnd);
    const headers = decodeText(headerBytes, 'utf-8') ?? decodeText(headerBytes, charset);
    if (headers === undefined) throw malformed(`a part's headers are not valid ${charset}`);

    const [name, value] = readPart(headers, part.subarray(headerEnd + BLANK_LINE.length), charset);
    if (name === '_charset_' && typeof value === 'string' && value) charset = supportedCharset(value);
    addEntry(entries, name, value, limits);
    // The extra room of a multipart body is for content.
    checkKeyCharacters((keyCharacters += name.length), limits);
  }
  // A file input that was left empty still sends a part.
  return entries.filter(([, value]) => !(value instanceof FormFile && !value.fileName && value.size === 0));
}

/** All are found before any is read, so that too many are refused at once. */
function splitParts(body: Buffer, boundary: string, limits: Limits): Buffer[] {
  const parts: Buffer[] = [];
  const delimiter = Buffer.from(`\r\n--${boundary}`, 'latin1');
  const opensBody = body.subarray(0, delimiter.length - 2).equals(delimiter.subarray(2));
  let position = opensBody ? -2 : body.indexOf(delimiter);
  let partStart: number | undefined;
  while (position !== -1) {
    let end = position + delimiter.length;
    const isLast = body[end] === DASH && body[end + 1] === DASH;
    while (body[end] === SPACE || body[end] === TAB) end++;
    // Otherwise it is content that merely starts like the boundary.
    if (isLast || (body[end] === CR && body[end + 1] === LF)) {
      if (partStart !== undefined) checkValueCount(parts.push(body.subarray(partStart, position)), limits);
      if (isLast) return parts;
      partStart = end + 2;
    }
    position = body.indexOf(delimiter, end);
  }
  throw malformed('it ends before its closing boundary');
}

function readPart(headers: string, content: Buffer, formCharset: string): [string, FormValue] {
  const { parameters } = parseHeaderValue(/^content-disposition:(.*)$/im.exec(headers)?.[1]);
  const name = parameters.get('name');
  if (name === undefined) throw malformed('a part has no name');
  const key = unescapeName(name);
  const contentType = /^content-type:(.*)$/im.exec(headers)?.[1]?.trim();

  const fileName = extendedValue(parameters.get('filename*')) ?? parameters.get('filename');
  if (fileName !== undefined) {
    const baseName = unescapeName(
      fileName.slice(Math.max(fileName.lastIndexOf('/'), fileName.lastIndexOf('\\')) + 1),
    );
    return [key, new FormFile(key, baseName, contentType ?? 'application/octet-stream', content)];
  }

  const type = parseHeaderValue(contentType);
  const { charset: marked, bytes } = splitByteOrderMark(content);
  const charset = supportedCharset(marked ?? type.parameters.get('charset') ?? formCharset);
  const text = decodeText(bytes, charset);
  if (text === undefined) return [key, new UndecodableText(charset)];
  return [key, bodyKindOf(type.value) === 'json' ? new JsonPart(text) : text];
}

/** Browsers percent-encode just these three characters in a name. */
function unescapeName(name: string): string {
  return name.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
}

/** `UTF-8''na%C3%AFve.txt` (RFC 8187), which .NET's HttpClient sends. */
function extendedValue(value = ''): string | undefined {
  const [, label = '', encoded = ''] = /^([\w-]+)'[^']*'(.*)$/.exec(value) ?? [];
  const charset = label && canonicalCharset(label);
  if (!charset) return undefined;
  const binary = encoded.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return decodeText(Buffer.from(binary, 'latin1'), charset);
}

function malformed(cause: string): Error {
  return invalidField('', `The multipart body is malformed: ${cause}`);
}
