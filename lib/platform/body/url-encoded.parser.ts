import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { addEntry, type FormEntry, UndecodableText } from './form-entry.js';
import { supportedCharset } from './media-type.js';

const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)(?:&|$)/;
const [PERCENT, PLUS, SPACE] = [0x25, 0x2b, 0x20];

/** The query of a URL as Node gives it, which is one character for each byte. */
export function parseQuery(url: string, limits: Limits): FormEntry[] {
  const start = url.indexOf('?');
  if (start < 0) return [];
  const fragment = url.indexOf('#', start);
  return parsePairs(url.slice(start + 1, fragment < 0 ? undefined : fragment), 'utf-8', limits);
}

/** A form body. Its charset comes from a byte-order mark, the header, a `_charset_` field, or is UTF-8. */
export function parseForm(body: Buffer, declaredCharset: string | undefined, limits: Limits): FormEntry[] {
  const { charset: marked, bytes } = splitByteOrderMark(body);
  const binary = bytes.toString('latin1');
  const charset = supportedCharset(marked ?? declaredCharset ?? charsetFieldOf(binary) ?? 'utf-8');
  if (!charset.startsWith('utf-16')) return parsePairs(binary, charset, limits);

  // In UTF-16 even `&` and `=` are two bytes, so the whole body is decoded before it is split.
  const text = decodeText(bytes, charset);
  if (text === undefined) throw invalidField('', `The form is not valid ${charset}`);
  return parsePairs(Buffer.from(text).toString('latin1'), 'utf-8', limits);
}

function charsetFieldOf(binary: string): string | undefined {
  return binary.includes('_charset_=') ? CHARSET_FIELD.exec(binary)?.[1] : undefined;
}

function parsePairs(binary: string, charset: string, limits: Limits): FormEntry[] {
  const entries: FormEntry[] = [];
  for (let start = 0; start < binary.length;) {
    const found = binary.indexOf('&', start);
    const end = found < 0 ? binary.length : found;
    if (end > start) {
      const pair = binary.slice(start, end);
      const equals = pair.indexOf('=');
      const key = equals < 0 ? pair : pair.slice(0, equals);
      const value = equals < 0 ? '' : decode(pair.slice(equals + 1), charset);
      const name = decode(key, charset);
      const isReadable = name !== undefined && value !== undefined;
      addEntry(entries, name ?? key, isReadable ? value : new UndecodableText(charset), limits);
    }
    start = end + 1;
  }
  return entries;
}

/** Undoes `+` and `%XX`. A percent sign that starts no escape stands for itself, as in browsers. */
function decode(binary: string, charset: string): string | undefined {
  let decoded = '';
  let copiedTo = 0;
  let allBits = 0;
  for (let index = 0; index < binary.length; index++) {
    const code = binary.charCodeAt(index);
    allBits |= code;
    if (code !== PERCENT && code !== PLUS) continue;
    const byte = code === PLUS ? SPACE : hexAt(binary, index + 1) * 16 + hexAt(binary, index + 2);
    if (Number.isNaN(byte)) continue;
    allBits |= byte;
    decoded += binary.slice(copiedTo, index) + String.fromCharCode(byte);
    index += code === PLUS ? 0 : 2;
    copiedTo = index + 1;
  }
  decoded += binary.slice(copiedTo);
  // ASCII is the same in every charset that is left, but for the one that switches with escape sequences.
  const isAscii = allBits < 0x80 && charset !== 'iso-2022-jp';
  return isAscii ? decoded : decodeText(Buffer.from(decoded, 'latin1'), charset);
}

function hexAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const letter = code | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : NaN;
}
