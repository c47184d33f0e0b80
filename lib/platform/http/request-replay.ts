import { AsyncResource } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from './request-facts.js';

type Listener = (request: IncomingMessage, response: ServerResponse) => void;
type ExpressApp = Listener & { readonly parent?: ExpressApp };

/** Node's request, with what Express and serverless-http may have added. */
interface RawRequest extends IncomingMessage {
  readonly app?: ExpressApp;
  readonly baseUrl?: string;
  readonly apiGateway?: unknown;
  readonly requestContext?: unknown;
}

/** These describe the connection, or what the client already holds. */
const LEFT_OUT = /^(:.*|connection|keep-alive|upgrade|expect|if-(none-)?match|if-(un)?modified-since)$/i;

// Made as the module loads, so it has no request's `AsyncLocalStorage` values.
const outsideRequests = new AsyncResource('RequestReplay');

/** A connection that exists only in memory and looks like the client's. What is written to it is dropped. */
class ReplaySocket extends Duplex {
  constructor({ remoteAddress, remoteFamily, remotePort, localAddress, localPort, encrypted }: TLSSocket) {
    super({ read: () => undefined, write: (_chunk, _encoding, next) => next() });
    Object.assign(this, { remoteAddress, remoteFamily, remotePort, localAddress, localPort, encrypted });
  }

  setTimeout(): this {
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }
}

/** A copy of a request that is going through the app. */
export interface Replay {
  /** Resolves once the app has answered, or `abort` has been called. */
  readonly finished: Promise<void>;
  /** Hangs up, as a client would. */
  abort(): void;
}

/** Whether `replayRequest` made it. No client can make a request look so. */
export function isReplay(request: MvcRequest): boolean {
  return rawRequestOf(request).socket instanceof ReplaySocket;
}

/**
 * Passes a request that has no body through the whole app again, middleware and guards included, without using the
 * network. `server` is the app's own, which need not be listening.
 */
export function replayRequest(server: EventEmitter, request: MvcRequest, method: string): Replay {
  const raw: RawRequest = rawRequestOf(request);
  const head = headOf(raw, method);
  const fields = { url: request.originalUrl, ...serverlessFieldsOf(raw) };
  const enter = entranceOf(server, raw);
  const socket = new ReplaySocket(raw.socket as TLSSocket);
  const start = (): void => {
    if (socket.destroyed) return;
    // It never listens. It parses the request, which the app's own server might expect over TLS or HTTP/2.
    const parser = createServer(
      { maxHeaderSize: 2 * head.length, requireHostHeader: false },
      (copy, response) => enter(Object.assign(copy, fields), response),
    );
    parser.emit('connection', socket);
    socket.once('finish', () => socket.destroy()).push(head, 'latin1');
  };
  // On a later turn, or an `enterWith` in the app would change the shared scope for every later replay.
  outsideRequests.runInAsyncScope(() => setImmediate(start));
  return {
    finished: new Promise((resolve) => socket.once('close', () => resolve())),
    abort: () => void socket.destroy(),
  };
}

/** An app that is mounted in another is entered from the outside, since the outer middleware may sign users in. */
function entranceOf(server: EventEmitter, { app, baseUrl = '', socket }: RawRequest): Listener {
  const { server: outer } = socket as { server?: Server };
  if ((baseUrl || app?.parent) && outer?.listening)
    return (...exchange) => outer.emit('request', ...exchange);
  if (app?.parent) return outermostOf(app);
  return (copy, response) => {
    const { url = '' } = copy;
    // Nothing leads to the router that it is mounted on, so this does what that router did.
    if (baseUrl && url.startsWith(baseUrl))
      Object.assign(copy, { baseUrl, originalUrl: url, url: url.slice(baseUrl.length).replace(/^\/?/, '/') });
    server.emit('request', copy, response);
  };
}

function outermostOf(app: ExpressApp): ExpressApp {
  return app.parent ? outermostOf(app.parent) : app;
}

/** The headers as they were sent, before middleware could change them. The URL is set after parsing. */
function headOf({ rawHeaders }: RawRequest, method: string): string {
  const lines = rawHeaders.flatMap((name, index) => {
    const field = name === ':authority' ? 'host' : name;
    return index % 2 === 1 || LEFT_OUT.test(field) ? [] : [`${field}: ${rawHeaders[index + 1]}`];
  });
  return [`${method} / HTTP/1.1`, ...lines, 'connection: close', '', ''].join('\r\n');
}

/** A request that was made from an event has no raw headers, and guards may read the gateway's claims from it. */
function serverlessFieldsOf({ rawHeaders, headers, apiGateway, requestContext }: RawRequest): object {
  if (rawHeaders.length > 0) return {};
  const kept = Object.entries(headers).filter(([name]) => !LEFT_OUT.test(name));
  return { headers: Object.fromEntries(kept), apiGateway, requestContext };
}
