// Written here because busboy replaces undecodable bytes in silence and hides each part's charset.
import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { checkKeyCharacters, checkValueCount } from '../../core/counts.js';
import { invalidField, quote } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { addEntry, type FormEntry, JsonPart, UndecodableText } from './form-entry.js';
import { FormFile } from './form-file.js';
import { type HeaderValue, parseHeaderValue } from './header-value.js';
import { bodyKindOf, supportedCharset } from './media-type.js';
import { decodeExtendedValue, decodeTransfer, decodeWords } from './mime-encodings.js';

const MAX_BOUNDARY_LENGTH = 128;
const MAX_HEADER_BYTES = 16 * 1024;
const [CR, LF, DASH, SPACE, TAB] = [0x0d, 0x0a, 0x2d, 0x20, 0x09];
const BLANK_LINE = Buffer.from('\r\n\r\n');
const CHARSET_FIELD = '_charset_';
const FOLD = /\r\n(?=[ \t])/g;
const NO_HEADER = /\n(?![\w-]+[ \t]*:)/;
// Not `.` and the `m` flag, to which U+2028 in a file's name would end the line.
const headerNamed = (name: string): RegExp => new RegExp(`(?:^|\\n)${name}[ \\t]*:([^\\r\\n]*)`, 'i');
const DISPOSITION = headerNamed('content-disposition');
const CONTENT_TYPE = headerNamed('content-type');
const TRANSFER_ENCODING = headerNamed('content-transfer-encoding');

/** A `multipart/form-data` body (RFC 7578). Files share the body's memory. */
export function parseMultipart(body: Buffer, contentType: HeaderValue, limits: Limits): FormEntry[] {
  const boundary = contentType.parameters.get('boundary');
  if (!boundary || boundary.length > MAX_BOUNDARY_LENGTH) {
    throw malformed(`its Content-Type needs a boundary of 1 to ${MAX_BOUNDARY_LENGTH} characters`);
  }
  const parts = splitParts(body, boundary, limits);
  const charset = supportedCharset(
    charsetFieldOf(body, parts) ?? contentType.parameters.get('charset') ?? 'utf-8',
  );
  const entries: FormEntry[] = [];
  let keyCharacters = 0;
  for (const part of parts) {
    const entry = readPart(part, charset);
    addEntry(entries, entry, limits);
    // Keys get no more room than in a URL-encoded form: a multipart body may be larger only for its content.
    checkKeyCharacters((keyCharacters += entry[0].length), limits);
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

/** The `_charset_` field covers the whole form, wherever it stands. */
function charsetFieldOf(body: Buffer, parts: readonly Buffer[]): string | undefined {
  if (!body.includes(CHARSET_FIELD)) return undefined;
  for (const part of parts) {
    if (!part.subarray(0, MAX_HEADER_BYTES).includes(CHARSET_FIELD)) continue;
    const [name, value] = readPart(part, 'windows-1252');
    if (name === CHARSET_FIELD && typeof value === 'string' && value) return value;
  }
  return undefined;
}

function readPart(part: Buffer, formCharset: string): FormEntry {
  const [headers, sent] = splitHeaders(part, formCharset);
  const { parameters } = parseHeaderValue(DISPOSITION.exec(headers)?.[1]);
  const key = nameIn(parameters, 'name');
  if (key === undefined) throw malformed('a part has no name');
  const encoding = TRANSFER_ENCODING.exec(headers)?.[1]?.trim().toLowerCase() ?? '';
  const content = decodeTransfer(sent, encoding);
  if (!content) throw malformed(`the part ${quote(key)} cannot be decoded as ${quote(encoding)}`);

  const contentType = CONTENT_TYPE.exec(headers)?.[1]?.trim();
  const fileNamed = (name: string): FormFile =>
    new FormFile(key, name, contentType ?? 'application/octet-stream', content);
  const path = nameIn(parameters, 'filename');
  if (path !== undefined)
    return [key, fileNamed(path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1))];

  const type = parseHeaderValue(contentType);
  if (type.value === 'multipart/mixed')
    throw malformed(`the part ${quote(key)} holds further parts. Send each file as a part of its own`);
  const { charset: marked, bytes } = splitByteOrderMark(content);
  const charset = supportedCharset(marked ?? type.parameters.get('charset') ?? formCharset);
  const text = decodeText(bytes, charset);
  if (text === undefined) return [key, new UndecodableText(charset), fileNamed('')];
  const value = bodyKindOf(type.value) === 'json' ? new JsonPart(text) : text;
  return contentType && content.length > 0 ? [key, value, fileNamed('')] : [key, value];
}

/** A part's headers, each on one line, and its content. A part without content may lack the blank line too. */
function splitHeaders(part: Buffer, charset: string): [headers: string, content: Buffer] {
  let end = part.subarray(0, MAX_HEADER_BYTES).indexOf(BLANK_LINE);
  if (end < 0 && part.length <= MAX_HEADER_BYTES && part.at(-2) === CR && part.at(-1) === LF)
    end = part.length - 2;
  if (end < 0) throw malformed(`a part's headers do not end within ${MAX_HEADER_BYTES} bytes`);
  const bytes = part.subarray(0, end);
  const text = decodeText(bytes, 'utf-8') ?? decodeText(bytes, charset);
  if (text === undefined) throw malformed(`a part's headers are not valid ${charset}`);
  const headers = text.replace(FOLD, '');
  // Otherwise content that was sent without the blank line would pass for headers, and be lost.
  if (NO_HEADER.test(headers)) throw malformed("a line among a part's headers is not a header");
  return [headers, part.subarray(end + BLANK_LINE.length)];
}

function nameIn(parameters: HeaderValue['parameters'], parameter: string): string | undefined {
  const plain = parameters.get(parameter);
  const name = decodeExtendedValue(parameters.get(`${parameter}*`)) ?? (plain && decodeWords(plain));
  // Browsers percent-encode just these three characters in a name.
  return name?.replace(/%(?:22|0D|0A)/g, decodeURIComponent);
}

function malformed(cause: string): Error {
  return invalidField('', `The multipart body is malformed: ${cause}`);
}
