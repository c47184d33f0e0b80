import type { IncomingMessage } from 'node:http';
import type { Http2ServerRequest } from 'node:http2';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { headerOf } from './response.js';
import { type Route, standIn } from './route.js';

/** How things stood when a request reached its route: after middleware, and before any guard or binder. */
export interface Arrival {
  /** By `performance.now()`. */
  readonly time: number;
  /** The response's `Cache-Control`, if middleware had set one. */
  readonly cacheControl?: unknown;
  /** The response's `Vary`, if middleware had set one. */
  readonly vary?: unknown;
}

const arrival = new RequestSlot<Arrival>('arrival');

/** Node's own request, which Fastify wraps and Express extends. */
export function rawRequestOf(request: MvcRequest): IncomingMessage {
  return ((request as { raw?: unknown }).raw ?? request) as IncomingMessage;
}

/** Has a route note each request's `Arrival`. One that was passed on with `next()` keeps its first. */
export function notingArrival(route: Route): Route {
  const handler = standIn(route.handler, (request, response, next) => {
    if (!arrival.get(request)) {
      const [cacheControl, vary] = [headerOf(response, 'cache-control'), headerOf(response, 'vary')];
      arrival.set(request, { time: performance.now(), cacheControl, vary });
    }
    return route.handler(request, response, next);
  });
  return { ...route, handler };
}

/** What `notingArrival` noted, or else the present. */
export function arrivalOf(request: MvcRequest): Arrival {
  return arrival.get(request) ?? { time: performance.now() };
}

/**
 * The scheme and host that were asked for, both as sent and as a trusted proxy reports them. The port that
 * this process listens on is written `OWN`, so that instances on different ports of one machine share entries.
 */
export function hostNamesOf(request: MvcRequest): string[] {
  const { protocol = '', host: reported = '' } = request as { protocol?: string; host?: string };
  const sent = String(request.headers.host ?? request.headers[':authority'] ?? '');
  const ownPort = `:${rawRequestOf(request).socket?.localPort}`;
  const nameOf = (host: string): string =>
    host.endsWith(ownPort) ? `${host.slice(0, -ownPort.length).toLowerCase()}:OWN` : host.toLowerCase();
  return [protocol, nameOf(sent), nameOf(reported)];
}

/** Whether the headers say that a body follows, whatever the method. Express parses one even on a GET. */
export function announcesBody(request: MvcRequest): boolean {
  const { headers } = request;
  const length = headers['content-length'];
  if (length !== undefined) return Number(length) > 0;
  // HTTP/2 may stream a body with neither a length nor a transfer coding.
  return (
    headers['transfer-encoding'] !== undefined ||
    (headers['content-type'] !== undefined && isOpenStream(request))
  );
}

/** Whether there is a body to bind. Fastify never reads that of a GET or HEAD, so neither platform binds one. */
export function hasBody(request: MvcRequest): boolean {
  return !isRead(request) && announcesBody(request);
}

/** Over HTTP/2 no header has to mention a body. Only the stream can tell whether there is one. */
export function mayHaveUnannouncedBody(request: MvcRequest): boolean {
  return !isRead(request) && request.headers['content-length'] === undefined && isOpenStream(request);
}

function isRead({ method }: MvcRequest): boolean {
  return method === 'GET' || method === 'HEAD';
}

function isOpenStream(request: MvcRequest): boolean {
  return (
    (rawRequestOf(request) as Partial<Pick<Http2ServerRequest, 'stream'>>).stream?.endAfterHeaders === false
  );
}

/** `https://host:port`, unchecked. It follows `X-Forwarded-*` only as far as the app trusts its proxy. */
export function originOf(request: MvcRequest): string {
  const { protocol, host = '' } = request as MvcRequest & { protocol: string; host?: string };
  return `${protocol}://${host}`;
}
