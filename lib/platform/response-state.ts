import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import { rawResponseOf } from './platform-driver.js';
import { headerOf, setHeader } from './response.service.js';

type Method = (...args: unknown[]) => unknown;

export function setStatus(response: object, status: number): void {
  rawResponseOf(response).statusCode = status;
}

/** The headers as they are now, by lower-case name. */
export function headersOf(response: object): OutgoingHttpHeaders {
  return (response as ServerResponse).getHeaders();
}

export function removeHeaders(response: object, ...names: string[]): void {
  for (const name of names) (response as ServerResponse).removeHeader(name);
}

export function setsCookie(response: object): boolean {
  return String(headerOf(response, 'set-cookie') ?? '') !== '';
}

/** Whether it has been sent, or the client has gone. */
export function isOver(response: object): boolean {
  const raw = rawResponseOf(response);
  return raw.writableEnded || raw.destroyed || raw.socket?.destroyed === true;
}

export function onClose(response: object, listener: () => void): void {
  rawResponseOf(response).once('close', listener);
}

/** Replaces a header if a cookie is set later on, as session middleware does while the headers are written. */
export function setHeaderWithCookie(response: object, name: string, value: string): void {
  const raw = rawResponseOf(response);
  const methods = raw as unknown as Record<'setHeader' | 'writeHead', Method>;
  const { setHeader: setRawHeader, writeHead } = methods;
  methods.setHeader = (...args) => {
    if (String(args[0]).toLowerCase() === 'set-cookie') setRawHeader.call(raw, name, value);
    return setRawHeader.apply(raw, args);
  };
  // Fastify keeps its headers to itself until this call.
  methods.writeHead = (...args) => {
    if (setsCookie(response)) setHeader(response, name, value);
    return writeHead.apply(raw, args);
  };
}

/** Runs `step` once the status is final, and keeps the response from ending until it is done. */
export function beforeEnd(response: object, step: () => MaybePromise<void>): void {
  const raw = rawResponseOf(response);
  const methods = raw as unknown as Record<'end', Method>;
  const { end } = methods;
  methods.end = (...args) => {
    methods.end = end;
    const waiting = step();
    if (!isPromiseLike(waiting)) return end.apply(raw, args);
    // Meanwhile it has to look sent, or Nest and Fastify might send again. Nothing leaves until it ends.
    if (!raw.headersSent) raw.writeHead(raw.statusCode);
    methods.end = () => raw;
    waiting.then(() => (methods.end = end).apply(raw, args)).catch((error: Error) => raw.destroy(error));
    return raw;
  };
}
