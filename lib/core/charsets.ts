import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

const decoders = new Map<string, TextDecoder>();

/** The WHATWG name of a charset label (`latin1` is `windows-1252`), or undefined for an unknown label. */
export function canonicalCharset(label: string): string | undefined {
  if (label === 'utf-8' || label === 'UTF-8') return 'utf-8';
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** Decodes without ever substituting a character: undefined means that the bytes are not in that charset. */
export function decodeText(bytes: Buffer, charset: string): string | undefined {
  if (charset === 'utf-8') return isUtf8(bytes) ? bytes.toString('utf8') : undefined;
  try {
    const decoder = decoders.get(charset) ?? new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    // A failed decode may leave half a character in the decoder, so it returns to the cache only after a success.
    decoders.delete(charset);
    // Without `stream`, Node 20 reads windows-1252 as Latin-1 and gets 0x80-0x9F wrong.
    const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
    decoders.set(charset, decoder);
    return text;
  } catch {
    return undefined;
  }
}

/** The charset that a byte-order mark announces, and the bytes after the mark. */
export function splitByteOrderMark(bytes: Buffer): { charset?: string; bytes: Buffer } {
  const [first, second, third] = [bytes[0], bytes[1], bytes[2]];
  if (first === 0xef && second === 0xbb && third === 0xbf)
    return { charset: 'utf-8', bytes: bytes.subarray(3) };
  if (first === 0xff && second === 0xfe) return { charset: 'utf-16le', bytes: bytes.subarray(2) };
  if (first === 0xfe && second === 0xff) return { charset: 'utf-16be', bytes: bytes.subarray(2) };
  return { bytes };
}
