// Relies on a route's list of `onSend` hooks, which `fastify-request.patch.ts` finds and checks at start-up.
import { pipeline, Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import type { ReadableStream } from 'node:stream/web';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { requestOf, setHeader, statusOf } from '../http/response.js';
import type { ResponseCapture } from '../http/response-capture.js';
import { routeHooksOf, runHookFirst } from './fastify-request.patch.js';

type Done = (error: unknown, payload?: unknown) => void;

const captureSlot = new RequestSlot<ResponseCapture>('response-capture');

/** Shows the capture the payload before any `onSend` hook of the app, since those run again on a stored response. */
export function captureFastifyReply(reply: object, capture: ResponseCapture): void {
  captureSlot.set(reply, capture);
  runHookFirst(requestOf(reply), 'onSend', showPayload);
}

/** Whether a hook that is not ours will see the payload. */
export function hasAppSendHooks(reply: object): boolean {
  return routeHooksOf(requestOf(reply), 'onSend').some((hook) => hook !== showPayload);
}

function showPayload(request: MvcRequest, reply: object, payload: unknown, done: Done): void {
  const capture = captureSlot.get(reply);
  if (!capture) return done(null);
  if (capture.hasBegun) {
    // Sending failed, and this is the error. It must not go out under the headers of a success.
    capture.giveUp();
    setHeader(reply, 'Cache-Control', 'no-store');
    return done(null);
  }
  if (payload == null || typeof payload === 'string' || Buffer.isBuffer(payload)) {
    const isText = typeof payload === 'string';
    const body = Buffer.isBuffer(payload) ? payload : Buffer.from(isText ? payload : '');
    const sent = capture.sendWhole(body, isText);
    // Only null keeps Fastify from giving a 304 a length, and its hook for HEAD cannot take null.
    if (statusOf(reply) === 304 && request.method !== 'HEAD') return done(null, null);
    return done(null, sent === body ? payload : isText ? sent.toString() : sent);
  }
  const stream = nodeStreamOf(payload);
  if (!stream) {
    // A fetch Response, whose status and headers Fastify has yet to read.
    capture.hasBegun = true;
    capture.giveUp();
    return done(null);
  }
  if (capture.observer.needsWholeBody) {
    return void buffer(stream)
      .then((body) => capture.sendWhole(body, false))
      .then((sent) => done(null, sent), done);
  }
  capture.beginStream();
  done(null, capture.observer.maxBytes > 0 ? copying(stream, capture) : stream);
}

function nodeStreamOf(payload: object): Readable | undefined {
  if ('pipe' in payload) return payload as Readable;
  return 'getReader' in payload ? Readable.fromWeb(payload as ReadableStream) : undefined;
}

function copying(source: Readable, capture: ResponseCapture): Readable {
  const copier = new Transform({
    transform(chunk: Buffer, _encoding, next) {
      capture.collect(chunk);
      next(null, chunk);
    },
    flush(next) {
      capture.endBody();
      next();
    },
  });
  return pipeline(source, copier, (error) => error && capture.giveUp());
}
