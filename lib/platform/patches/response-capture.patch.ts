// Relies on Express's `send` asking `request.fresh` before it answers 304, which `checkResponseCapture` checks as far
// as it can. The two patches that it installs say what they rely on.
import { Readable } from 'node:stream';
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isOver, rawResponseOf, sendResponse } from '../http/response.js';
import { hasAppSendHooks, captureFastifyReply } from './fastify-send-hooks.patch.js';
import { captureNodeResponse } from './node-response.patch.js';
import { type ResponseObserver, ResponseCapture } from '../http/response-capture.js';
import { relyOn } from './self-check.js';

/** The self-check. */
export function checkResponseCapture(adapter: AbstractHttpAdapter): void {
  if (adapter.getType() !== 'express') return;
  // An adapter may be given a bare router, which has no request prototype to look at.
  const { request } = adapter.getInstance<{ request?: object }>();
  relyOn(!request || 'fresh' in request, 'Express deciding on a 304 by request.fresh');
}

/** Shows the observer whatever is sent from now on, however the handler or Nest sends it. */
export function captureResponse(request: MvcRequest, response: object, observer: ResponseObserver): void {
  const raw = rawResponseOf(response);
  const capture = new ResponseCapture(observer);
  if (raw.headersSent) return capture.giveUp();
  if (isOver(response)) capture.giveUp();
  captureNodeResponse(raw, capture);
  if (raw !== response) return captureFastifyReply(response, capture);
  // Express would answer 304 and drop the body before we saw it.
  if (request.headers['if-none-match'] ?? request.headers['if-modified-since']) {
    const get = (): unknown =>
      !observer.isOwnResponse && Reflect.get(Object.getPrototypeOf(request), 'fresh', request);
    Object.defineProperty(request, 'fresh', { get, configurable: true });
  }
}

/** Sends a captured body from the point where it was captured, so that each later step runs on it once. */
export function sendCaptured(request: MvcRequest, response: object, body: Buffer, isText: boolean): void {
  const raw = rawResponseOf(response);
  const hasNoBody = raw.statusCode === 204 || raw.statusCode === 304;
  const isHeadOnly = request.method === 'HEAD' && body.length === 0;
  if (raw === response) {
    if (!hasNoBody && !isHeadOnly) raw.setHeader('Content-Length', body.length);
    return void raw.end(hasNoBody || request.method === 'HEAD' ? undefined : body);
  }
  // Given anything but a stream, Fastify would reset the Content-Length of a HEAD response.
  if (isHeadOnly && !hasNoBody)
    return void (response as { send(body: Readable): unknown }).send(Readable.from([]));
  if (hasNoBody || (body.length === 0 && !isText)) return sendResponse(response, raw.statusCode);
  sendResponse(response, raw.statusCode, isText && hasAppSendHooks(response) ? body.toString() : body);
}
