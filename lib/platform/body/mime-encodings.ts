import { canonicalCharset, decodeText } from '../../core/charsets.js';
import { hexPairAt } from './url-encoded.parser.js';

const IDENTITY_ENCODINGS = ['', '7bit', '8bit', 'binary'];
const BASE64 = /^[A-Za-z\d+/]*={0,2}$/;
const EXTENDED_VALUE = /^([\w-]+)'[^']*'(.*)$/s;
// The space between two encoded words is not part of the text.
const ENCODED_WORD = /=\?([\w-]+)\?([bq])\?([^?\s]*)\?=(?:[ \t]+(?==\?))?/gi;

/** Undoes a part's `Content-Transfer-Encoding` (RFC 2045). Undefined if it is unknown, or the content is not in it. */
export function decodeTransfer(content: Buffer, encoding: string): Buffer | undefined {
  if (IDENTITY_ENCODINGS.includes(encoding)) return content;
  if (encoding === 'base64') return fromBase64(content.toString('latin1').replace(/[ \t\r\n]+/g, ''));
  return encoding === 'quoted-printable' ? unescapeBytes(content, '=', true) : undefined;
}

/** `UTF-8''na%C3%AFve.txt` (RFC 8187), which .NET's HttpClient sends as `filename*`. */
export function decodeExtendedValue(value = ''): string | undefined {
  const [, label, encoded = ''] = EXTENDED_VALUE.exec(value) ?? [];
  return label && textIn(label, unescapeBytes(Buffer.from(encoded), '%'));
}

/** `=?utf-8?B?w6k=?=` (RFC 2047), in which .NET and mail libraries write names. A word that is broken stays as it is. */
export function decodeWords(text: string): string {
  return text.replace(ENCODED_WORD, (word, label: string, kind: string, encoded: string) => {
    const isBase64 = kind.toLowerCase() === 'b';
    const bytes = isBase64
      ? fromBase64(encoded)
      : unescapeBytes(Buffer.from(encoded.replaceAll('_', ' ')), '=');
    return textIn(label, bytes) ?? word;
  });
}

function fromBase64(text: string): Buffer | undefined {
  return text.length % 4 !== 1 && BASE64.test(text) ? Buffer.from(text, 'base64') : undefined;
}

/** Undoes `%XX` or `=XX`, and the marker that joins two lines. Undefined where a marker starts neither. */
function unescapeBytes(sent: Buffer, marker: string, joinsLines = false): Buffer | undefined {
  const bytes = Buffer.alloc(sent.length);
  const code = marker.charCodeAt(0);
  let length = 0;
  for (let index = 0; index < sent.length; index++) {
    const byte = sent[index] as number;
    const escaped = byte === code ? hexPairAt(sent, index + 1) : byte;
    const isJoint = escaped < 0 && joinsLines && isLineEnd(sent, index + 1);
    if (escaped >= 0) bytes[length++] = escaped;
    else if (!isJoint) return undefined;
    if (byte === code) index += 2;
  }
  return bytes.subarray(0, length);
}

function isLineEnd(bytes: Buffer, index: number): boolean {
  return index === bytes.length || (bytes[index] === 0x0d && bytes[index + 1] === 0x0a);
}

function textIn(label: string, bytes: Buffer | undefined): string | undefined {
  const charset = canonicalCharset(label);
  return charset && bytes && decodeText(bytes, charset);
}
