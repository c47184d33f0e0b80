import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { ResponseTap } from '../http/response-tap.js';

type Method = (...args: unknown[]) => unknown;
type Writer = Record<'writeHead' | 'write' | 'end', Method>;

/**
 * Wraps the methods of Node's response. Middleware such as `compression` wrapped them earlier, so it runs
 * after us. A body that Fastify's hook has shown to the tap already passes through.
 */
export function tapNodeResponse(raw: ServerResponse, tap: ResponseTap): void {
  const writer = raw as unknown as Writer;
  const { writeHead, write, end } = writer;
  const held: Buffer[] = [];
  const sources: Readable[] = [];
  let isStreaming = false;

  const isHolding = (): boolean => !tap.hasBegun && tap.observer.needsWholeBody;
  const beginStream = (): void => {
    if (tap.hasBegun) return;
    isStreaming = true;
    tap.beginStream();
  };

  writer.writeHead = (...args) => {
    const isFirst = !tap.hasBegun;
    if (isFirst) applyHead(raw, args);
    if (isHolding()) return raw;
    beginStream();
    const result = writeHead.apply(raw, isFirst ? [raw.statusCode] : args);
    tap.noteHeadWritten();
    return result;
  };

  writer.write = (...args) => {
    if (isHolding()) {
      held.push(Buffer.from(bytesIn(args)));
      process.nextTick(() => callbackIn(args)?.());
      return true;
    }
    beginStream();
    if (isStreaming && !tap.isDone) tap.collect(bytesIn(args));
    return write.apply(raw, args);
  };

  writer.end = (...args) => {
    // Nest ends the response as usual when the stream of a StreamableFile fails halfway.
    if (sources.some((source) => source.readableEnded === false)) tap.giveUp();
    if (tap.hasBegun) {
      if (isStreaming) {
        tap.collect(bytesIn(args));
        tap.endBody();
      }
      return end.apply(raw, args);
    }
    const last = bytesIn(args);
    const body = held.length > 0 ? Buffer.concat([...held, last]) : last;
    const sent = tap.sendWhole(body, typeof args[0] === 'string');
    return end.apply(raw, sent === last ? args : [sent, undefined, callbackIn(args)]);
  };

  if (tap.observer.needsWholeBody) raw.flushHeaders = () => undefined;
  raw.on('pipe', (source: Readable) => sources.push(source));
  raw.once('close', () => tap.giveUp());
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

function callbackIn(args: unknown[]): Method | undefined {
  return args.find((argument): argument is Method => typeof argument === 'function');
}
