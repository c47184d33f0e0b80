// Relies on Node sending every head through the response's own `writeHead`, even where only `write` or `end` was
// called. `checkResponseMethods` checks that.
import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { ResponseCapture } from '../http/response-capture.js';
import { type Method, replaceMethod } from './replace-method.js';

type Writer = Record<'writeHead' | 'write' | 'end', Method>;

/**
 * Wraps the methods of Node's response. Middleware such as `compression` wrapped them earlier, so it runs
 * after us. A body that Fastify's hook has shown to the capture already passes through.
 */
export function captureNodeResponse(raw: ServerResponse, capture: ResponseCapture): void {
  const { writeHead, write, end } = raw as unknown as Writer;
  const held: Buffer[] = [];
  const sources: Readable[] = [];
  let isStreaming = false;

  const isHolding = (): boolean => !capture.hasBegun && capture.observer.needsWholeBody;
  const beginStream = (): void => {
    if (capture.hasBegun) return;
    isStreaming = true;
    capture.beginStream();
  };

  replaceMethod(raw, 'writeHead', (...args) => {
    const isFirst = !capture.hasBegun;
    if (isFirst) applyHead(raw, args);
    if (isHolding()) return raw;
    beginStream();
    const result = writeHead.apply(raw, isFirst ? [raw.statusCode] : args);
    capture.noteHeadWritten();
    return result;
  });

  replaceMethod(raw, 'write', (...args) => {
    if (isHolding()) {
      held.push(Buffer.from(bytesIn(args)));
      return swallow(args);
    }
    beginStream();
    if (isStreaming && !capture.isDone) capture.collect(bytesIn(args));
    if (!capture.dropsBody) return write.apply(raw, args);
    // The client need not wait for a body that it will not get.
    if (!raw.headersSent) raw.flushHeaders();
    if (!capture.isDone && capture.observer.maxBytes > 0) return swallow(args);
    // Nor is it being stored. With nothing to slow it down, a source that never ends would block the event loop.
    for (const source of sources) source.unpipe(raw);
    if (!raw.writableEnded) raw.end(() => sources.forEach((source) => source.destroy()));
    swallow(args);
    return false;
  });

  replaceMethod(raw, 'end', (...args) => {
    // Nest ends the response as usual when the stream of a StreamableFile fails halfway.
    if (sources.some((source) => source.readableEnded === false)) capture.giveUp();
    if (capture.hasBegun) {
      if (isStreaming) {
        capture.collect(bytesIn(args));
        capture.endBody();
      }
      return end.apply(raw, capture.dropsBody ? [undefined, undefined, callbackIn(args)] : args);
    }
    const last = bytesIn(args);
    const body = held.length > 0 ? Buffer.concat([...held, last]) : last;
    const sent = capture.sendWhole(body, typeof args[0] === 'string');
    return end.apply(raw, sent === last ? args : [sent, undefined, callbackIn(args)]);
  });

  if (capture.observer.needsWholeBody) {
    const flushHeaders = raw.flushHeaders.bind(raw);
    replaceMethod(raw, 'flushHeaders', () => void (isHolding() || flushHeaders()));
  }
  raw.on('pipe', (source: Readable) => sources.push(source));
  raw.once('close', () => capture.giveUp());
}

/** Sets what was given to `writeHead`, which Node would send without showing it in `getHeaders`. */
function applyHead(raw: ServerResponse, [status, ...rest]: unknown[]): void {
  raw.statusCode = status as number;
  if (typeof rest[0] === 'string') raw.statusMessage = rest[0];
  const headers = rest.find((argument) => typeof argument === 'object') ?? {};
  const list = Array.isArray(headers)
    ? ((Array.isArray(headers[0]) ? headers.flat() : headers) as unknown[])
    : Object.entries(headers as OutgoingHttpHeaders).flat();
  for (let index = 0; index < list.length; index += 2) raw.removeHeader(list[index] as string);
  for (let index = 0; index < list.length; index += 2)
    raw.appendHeader(list[index] as string, list[index + 1] as string);
}

function bytesIn([chunk, encoding]: unknown[]): Buffer {
  if (typeof chunk === 'string')
    return Buffer.from(chunk, typeof encoding === 'string' ? (encoding as BufferEncoding) : 'utf8');
  return ArrayBuffer.isView(chunk)
    ? Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength)
    : Buffer.alloc(0);
}

/** Answers a `write` as if its chunk had been sent. */
function swallow(args: unknown[]): true {
  process.nextTick(() => callbackIn(args)?.());
  return true;
}

function callbackIn(args: unknown[]): Method | undefined {
  return args.find((argument): argument is Method => typeof argument === 'function');
}
