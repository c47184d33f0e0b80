import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { canonicalCharset, decodeText, splitByteOrderMark } from '../core/charsets.js';
import { quote } from '../core/invalid-input.js';
import { parseErrorAt } from './xml.errors.js';

const DECLARED = /^([ \t\r\n]*<\?xml\s[^>]*?\bencoding\s*=\s*["'])([A-Za-z][\w.-]*)["']/;
const ASCII_LABEL = /^(?:us-)?ascii$/i;
const UTF_32_STARTS = ['fffe0000', '0000feff', '3c000000', '0000003c'];
const [GREATER_THAN, CHUNK_BYTES] = [0x3e, 4096];

/**
 * The text of an XML document. By RFC 7303 its encoding comes from a byte-order mark, then `charset`, then the
 * declaration, and is otherwise UTF-8. Throws an `XmlParseError`.
 */
export function decodeXml(sent: Buffer, charset: string | undefined): string {
  if (UTF_32_STARTS.includes(sent.toString('hex', 0, 4))) {
    throw parseErrorAt('', 0, 'the encoding UTF-32 is not supported');
  }
  const { charset: marked, bytes } = splitByteOrderMark(sent);
  if (marked) return decode(bytes, marked);
  if (charset && !isUtf16(charset)) return decode(bytes, charset);

  // A document starts with an ASCII character, so in UTF-16 one of its first two bytes is zero. Where neither
  // is, a UTF-16 label is one that .NET's StringWriter left on text that was then sent as UTF-8.
  if (bytes[0] === 0 || bytes[1] === 0) return decode(bytes, bytes[0] === 0 ? 'utf-16be' : 'utf-16le');
  const [, before = '', label] =
    DECLARED.exec(bytes.toString('latin1', 0, bytes.indexOf(GREATER_THAN))) ?? [];
  return label && !isUtf16(label) ? decode(bytes, label, before) : decode(bytes, 'utf-8');
}

function isUtf16(label: string): boolean {
  return canonicalCharset(label)?.startsWith('utf-16') === true;
}

/** `beforeLabel` is the text that leads up to a label in the declaration. */
function decode(bytes: Buffer, label: string, beforeLabel = ''): string {
  const charset = canonicalCharset(label);
  if (!charset) {
    throw parseErrorAt(beforeLabel, beforeLabel.length, `the encoding ${quote(label)} is not supported`);
  }
  // The web reads ASCII as windows-1252, which would turn mislabelled UTF-8 into nonsense without a word.
  const isFalseAscii = ASCII_LABEL.test(label) && !isAscii(bytes);
  const text = isFalseAscii ? undefined : decodeText(bytes, charset);
  if (text !== undefined) return text;

  const valid = isFalseAscii
    ? bytes.toString('latin1').replace(/[\x80-\xff][^]*/, '')
    : decodableStart(bytes, charset);
  const reason = `the bytes are not valid ${label}. Name their encoding in the charset or the XML declaration`;
  throw parseErrorAt(valid, valid.length, reason);
}

/** The text before the first bad byte. A decoder does not say where it failed, so a second one closes in. */
function decodableStart(bytes: Buffer, charset: string): string {
  const decodeUntilFault = (slowFrom: number): { text: string; end: number } => {
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    let [text, end] = ['', 0];
    try {
      while (end < bytes.length) {
        const next = end + (end < slowFrom ? CHUNK_BYTES : 1);
        text += decoder.decode(bytes.subarray(end, next), { stream: true });
        end = next;
      }
    } catch {
      // The decoder has reached the bad byte, so `text` is everything before it.
    }
    return { text, end };
  };
  return decodeUntilFault(decodeUntilFault(Infinity).end).text;
}
