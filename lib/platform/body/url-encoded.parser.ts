import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { addEntry, type FormEntry, UndecodableText } from './form-entry.js';
import { supportedCharset } from './media-type.js';

const CHARSET_KEY = Buffer.from('_charset_=');
const CHARSET_FIELD = /(?:^|&)_charset_=([\w-]+)(?:&|$)/;
const NOT_ASCII = /[\x80-\xff]/;
const WIDER_THAN_A_BYTE = /[\u0100-\uffff]/;
const [AMPERSAND, EQUALS, PERCENT, PLUS, SPACE] = [0x26, 0x3d, 0x25, 0x2b, 0x20];

/** The query of a URL as Node gives it, which is one character for each byte. */
export function parseQuery(url: string, limits: Limits): FormEntry[] {
  const start = url.indexOf('?');
  if (start < 0) return [];
  const fragment = url.indexOf('#', start);
  const query = url.slice(start + 1, fragment < 0 ? undefined : fragment);
  // Only a middleware that rewrites the URL can have put a wider character there. Cut to a byte, it could be a `&`.
  return parsePairs(Buffer.from(query, WIDER_THAN_A_BYTE.test(query) ? 'utf8' : 'latin1'), 'utf-8', limits);
}

/** A form body. Its charset comes from a byte-order mark, the header, a `_charset_` field, or is UTF-8. */
export function parseForm(body: Buffer, declaredCharset: string | undefined, limits: Limits): FormEntry[] {
  const { charset: marked, bytes } = splitByteOrderMark(body);
  const charset = supportedCharset(marked ?? declaredCharset ?? charsetFieldOf(bytes) ?? 'utf-8');
  if (!charset.startsWith('utf-16')) return parsePairs(bytes, charset, limits);

  // In UTF-16 even `&` and `=` are two bytes, so the whole body is decoded before it is split.
  const text = decodeText(bytes, charset);
  if (text === undefined) throw invalidField('', `The form is not valid ${charset}`);
  return parsePairs(Buffer.from(text), 'utf-8', limits);
}

function charsetFieldOf(bytes: Buffer): string | undefined {
  return bytes.includes(CHARSET_KEY) ? CHARSET_FIELD.exec(bytes.toString('latin1'))?.[1] : undefined;
}

function parsePairs(sent: Buffer, charset: string, limits: Limits): FormEntry[] {
  const { bytes, ends } = unescapePairs(sent, limits.values + 1);
  const binary = bytes.toString('latin1');
  // ASCII is the same in every charset that is left, but for the one that switches with escape sequences.
  const isAscii = (text: string): boolean => charset !== 'iso-2022-jp' && !NOT_ASCII.test(text);
  const isAllAscii = isAscii(binary);
  const textAt = (start: number, end: number): string | undefined => {
    const text = binary.slice(start, end);
    return isAllAscii || isAscii(text) ? text : decodeText(bytes.subarray(start, end), charset);
  };

  const entries: FormEntry[] = [];
  for (let index = 0, start = 0; index < ends.length; index += 2) {
    const keyEnd = ends[index] as number;
    const end = ends[index + 1] as number;
    const key = textAt(start, keyEnd);
    const value = key === undefined ? undefined : textAt(keyEnd, end);
    addEntry(entries, [key ?? binary.slice(start, keyEnd), value ?? new UndecodableText(charset)], limits);
    start = end;
  }
  return entries;
}

/**
 * Every key and value with `+` and `%XX` undone, one after the other, and where each ends.
 * A percent sign that starts no escape stands for itself, as in browsers.
 */
function unescapePairs(sent: Buffer, maxPairs: number): { bytes: Buffer; ends: number[] } {
  const bytes = Buffer.allocUnsafe(sent.length);
  const ends: number[] = [];
  let length = 0;
  for (let index = 0; index < sent.length && ends.length < maxPairs * 2; index++) {
    if (sent[index] === AMPERSAND) continue;
    let keyEnd = -1;
    for (; index < sent.length; index++) {
      const byte = sent[index] as number;
      if (byte === AMPERSAND) break;
      const escaped = byte === PERCENT && index + 2 < sent.length ? hexPairAt(sent, index + 1) : -1;
      if (escaped >= 0) {
        bytes[length++] = escaped;
        index += 2;
      } else if (byte === EQUALS && keyEnd < 0) {
        keyEnd = length;
      } else {
        bytes[length++] = byte === PLUS ? SPACE : byte;
      }
    }
    ends.push(keyEnd < 0 ? length : keyEnd, length);
  }
  return { bytes: bytes.subarray(0, length), ends };
}

/** Negative unless both are hexadecimal digits. */
export function hexPairAt(bytes: Buffer, index: number): number {
  return (hexDigitOf(bytes[index] ?? 0) << 4) | hexDigitOf(bytes[index + 1] ?? 0);
}

function hexDigitOf(code: number): number {
  if (code >= 0x30 && code <= 0x39) return code - 0x30;
  const letter = code | 0x20;
  return letter >= 0x61 && letter <= 0x66 ? letter - 0x57 : -1;
}
