import type { EventEmitter } from 'node:events';
import { createServer } from 'node:http';
import { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from './request-facts.js';

const LEFT_OUT = /^(:.*|connection|keep-alive|upgrade|expect|if-none-match|if-modified-since)$/i;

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

/** Whether `replayRequest` made it. No client can make a request look so. */
export function isReplay(request: MvcRequest): boolean {
  return rawRequestOf(request).socket instanceof ReplaySocket;
}

/**
 * Passes a request that has no body through the whole app again, middleware and guards included, without
 * using the network. It settles when the app has answered or the time is up.
 */
export function replayRequest(
  server: EventEmitter,
  request: MvcRequest,
  method: string,
  timeoutMs: number,
): Promise<void> {
  const head = headOf(request, method);
  const socket = new ReplaySocket(rawRequestOf(request).socket as TLSSocket);
  const timer = setTimeout(() => socket.destroy(), timeoutMs).unref();
  // It never listens. It parses the request, which the app's own server might expect over TLS or HTTP/2.
  const parser = createServer({ maxHeaderSize: 2 * head.length, requireHostHeader: false }, (...exchange) =>
    server.emit('request', ...exchange),
  );
  parser.emit('connection', socket);
  socket.once('finish', () => socket.destroy()).push(head, 'latin1');
  return new Promise((resolve) => socket.once('close', () => resolve(clearTimeout(timer))));
}

function headOf(request: MvcRequest, method: string): string {
  const { rawHeaders } = rawRequestOf(request);
  const lines = rawHeaders.flatMap((name, index) => {
    const field = name === ':authority' ? 'host' : name;
    return index % 2 === 1 || LEFT_OUT.test(field) ? [] : [`${field}: ${rawHeaders[index + 1]}`];
  });
  return [`${method} ${request.originalUrl} HTTP/1.1`, ...lines, 'connection: close', '', ''].join('\r\n');
}
