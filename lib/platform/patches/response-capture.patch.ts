import { Readable } from 'node:stream';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isOver, rawResponseOf, sendResponse } from '../http/response.js';
import { hasAppSendHooks, tapFastifyReply } from './fastify-send-hooks.patch.js';
import { tapNodeResponse } from './node-response.patch.js';
import { type ResponseObserver, ResponseTap } from '../http/response-tap.js';

/** Shows the observer whatever is sent from now on, however the handler or Nest sends it. */
export function captureResponse(request: MvcRequest, response: object, observer: ResponseObserver): void {
  const raw = rawResponseOf(response);
  const tap = new ResponseTap(observer);
  if (raw.headersSent) return tap.giveUp();
  if (isOver(response)) tap.giveUp();
  tapNodeResponse(raw, tap);
  if (raw !== response) return tapFastifyReply(response, tap);
  // Express would answer 304 and drop the body before we saw it.
  if (request.headers['if-none-match'] ?? request.headers['if-modified-since'])
    Object.defineProperty(request, 'fresh', { value: false, configurable: true });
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
