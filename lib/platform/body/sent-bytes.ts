import type { Limits } from '../../core/limits.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { rawRequestOf } from '../http/request-facts.js';
import { tooLarge } from './body-stream.js';
import { ByteCollector } from './byte-collector.js';

const recording = new RequestSlot<() => Buffer>('sent-bytes');

/** Keeps the body's bytes as they pass to whoever reads it. It does nothing once reading has begun. */
export function recordSentBytes(request: MvcRequest, { multipartBytes: maxBytes }: Limits): void {
  const raw = rawRequestOf(request);
  if (recording.get(request) || raw.readableDidRead) return;
  const collector = new ByteCollector();
  let size = 0;
  // Unlike `on`, this does not start the flow.
  raw.prependListener('data', (chunk: Buffer | string) => {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    size += bytes.length;
    if (size <= maxBytes) collector.add(bytes);
  });
  recording.set(request, () => {
    if (size > maxBytes) throw tooLarge(maxBytes);
    return collector.bytes();
  });
}

/** The body as it was sent, if it has been recorded and read to its end. */
export function sentBytesOf(request: MvcRequest): Buffer | undefined {
  return rawRequestOf(request).readableEnded ? recording.get(request)?.() : undefined;
}
