import { isUtf8 } from 'node:buffer';
import { Readable } from 'node:stream';
import { splitByteOrderMark } from '../../core/charsets.js';
import { invalidField, quote } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { readBody } from './body-stream.js';
import { parseHeaderValue } from './header-value.js';
import { sentBytesOf } from './sent-bytes.js';

const REPLACEMENT = '\ufffd';

/**
 * The JSON parsers of Express and Fastify put U+FFFD for bytes that are not UTF-8, and say nothing. This throws a
 * 400 for such a body. A client may also send U+FFFD itself, so the bytes that were sent decide.
 */
export function refuseGarbledJson(request: MvcRequest, limits: Limits): MaybePromise<void> {
  const { headers, body } = request;
  const encoding = headers['content-encoding'];
  const sent = recordedBytesOf(request);
  if (sent && !encoding && isUtf8(sent)) return undefined;
  const garbled = sent && textWithReplacement(body);
  if (!sent || garbled === undefined) return undefined;
  const bytes = encoding ? readBody(Readable.from([sent]), encoding, limits.multipartBytes) : sent;
  return andThen(bytes, (plain) => {
    const charset =
      splitByteOrderMark(plain).charset ??
      parseHeaderValue(headers['content-type']).parameters.get('charset');
    if (isUtf8(plain) || /^utf-?(?:16|32)/i.test(charset ?? '')) return;
    throw invalidField('', `The body is not valid utf-8, which JSON must be, at ${quote(garbled)}`);
  });
}

function recordedBytesOf(request: MvcRequest): Buffer | undefined {
  try {
    return sentBytesOf(request);
  } catch {
    // The app's own limit for JSON is higher than what is recorded.
    return undefined;
  }
}

/** A key or string that holds U+FFFD, from shortly before it. Not recursive, since JSON may nest to any depth. */
function textWithReplacement(root: unknown): string | undefined {
  const pending = [root];
  const seen = new Set<unknown>();
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value === 'string') {
      const position = value.indexOf(REPLACEMENT);
      if (position >= 0) return value.slice(Math.max(0, position - 20));
    } else if (typeof value === 'object' && value !== null && seen.size < seen.add(value).size) {
      for (const item of Array.isArray(value) ? value : Object.entries(value).flat()) pending.push(item);
    }
  }
  return undefined;
}
