import { FormFile } from '../../platform/body/form-file.js';
import { Refusal, type ScalarType } from './scalar-type.js';

const BASE64 = /^[\w+/-]*={0,2}$/;
// Mail and XML wrap long lines. Any other space is refused: in a URL it is a plus that was not escaped.
const LINE_BREAK = /[\r\n][ \t\r\n]*/g;

/** Bytes, from Base64 in either alphabet, padded or not, or from an uploaded file. */
export const bytesType: ScalarType = {
  name: 'bytes',
  expected: 'Base64',
  fromText(wrapped) {
    const text = wrapped.replace(LINE_BREAK, '');
    if (text.includes(' ')) return new Refusal('must be Base64 without spaces (in a URL, write + as %2B)');
    // Node's decoder skips whatever it cannot read, so the text is checked first.
    const isWhole = text.endsWith('=') ? text.length % 4 === 0 : text.length % 4 !== 1;
    return isWhole && BASE64.test(text) ? Buffer.from(text, 'base64') : undefined;
  },
  fromJson(value, conventions) {
    if (typeof value === 'string') return this.fromText(value, conventions);
    if (value instanceof FormFile) return value.buffer;
    if (Buffer.isBuffer(value)) return value;
    // What `JSON.stringify` makes of a Buffer, as in a session.
    const { type, data } = (value ?? {}) as { type?: unknown; data?: unknown };
    const isBytes =
      Array.isArray(data) && data.every((byte) => Number.isInteger(byte) && byte >= 0 && byte < 256);
    return type === 'Buffer' && isBytes ? Buffer.from(data) : undefined;
  },
};
