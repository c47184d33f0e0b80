import type { MvcRequest } from '../core/mvc-request.js';
import { RequestSlot } from '../core/request-slot.js';
import { rawRequestOf } from './platform-driver.js';
import { type Route, standIn } from './route.js';

const arrival = new RequestSlot<number>('arrival');

/** Has a route note when each request reaches it, which is before any guard or binder reads data. */
export function notingArrival(route: Route): Route {
  const handler = standIn(route.handler, (request, response, next) => {
    arrival.set(request, arrivalOf(request));
    return route.handler(request, response, next);
  });
  return { ...route, handler };
}

/** By `performance.now()`. */
export function arrivalOf(request: MvcRequest): number {
  return arrival.get(request) ?? performance.now();
}

/**
 * The scheme and host that were asked for, both as sent and as a trusted proxy reports them. The port that
 * this process listens on has one name, so that instances on one machine agree.
 */
export function originOf(request: MvcRequest): string[] {
  const { protocol = '', host: reported = '' } = request as { protocol?: string; host?: string };
  const sent = String(request.headers.host ?? request.headers[':authority'] ?? '');
  const ownPort = `:${rawRequestOf(request).socket?.localPort}`;
  const nameOf = (host: string): string =>
    host.endsWith(ownPort) ? `${host.slice(0, -ownPort.length).toLowerCase()}:OWN` : host.toLowerCase();
  return [protocol, nameOf(sent), nameOf(reported)];
}

/** Whether a body came with the request, whatever its method. Express parses one even on a GET. */
export function carriesBody({ headers }: MvcRequest): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}
