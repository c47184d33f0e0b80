import type { IncomingHttpHeaders } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import type { MvcRequest } from '../../core/mvc-request.js';
import { registrySlot } from '../action.registry.js';
import { decompressorFor, notDecompressible } from '../body/body-stream.js';
import { flatForm } from '../body/parsed-body.js';
import { type BodySettings, hasBody, RequestBody } from '../body/request-body.js';
import { bodySlot, type DriverHost, type PlatformDriver, rawRequestOf } from '../platform-driver.js';
import { isActive, needsBody, needsSentBytes, type Route, type RouteHandler, standIn } from '../route.js';

type Done = (error?: unknown, payload?: Readable) => void;

interface RouteOptions {
  preParsing?: unknown;
  preValidation?: unknown;
}

export interface FastifyApp {
  addHook(name: 'onRoute', hook: (options: RouteOptions) => void): unknown;
  hasContentTypeParser(type: string): boolean;
}

const NO_BODY_HEADERS: IncomingHttpHeaders = {
  'content-type': undefined,
  'content-length': undefined,
  'transfer-encoding': undefined,
};

/**
 * Fastify's parsers are app-wide and it answers 415 where it has none. On this library's routes alone,
 * two hooks hide the body from that step, so that we read it instead.
 */
export class FastifyDriver implements PlatformDriver {
  readonly bodySettings: BodySettings;

  private registering?: Route;

  constructor(
    private readonly app: FastifyApp,
    private readonly host: DriverHost,
  ) {
    this.bodySettings = { limits: host.limits, shapeForm: flatForm, keepsRawBody: false };
    app.addHook('onRoute', (options) => this.addHooks(options));
  }

  addRoute(route: Route, register: (handler: RouteHandler) => void): void {
    this.registering = route;
    try {
      register(isActive(route) ? this.entryOf(route.handler) : route.handler);
    } finally {
      this.registering = undefined;
    }
  }

  private entryOf(handler: RouteHandler): RouteHandler {
    return standIn(handler, (request, reply) => {
      registrySlot.set(request, this.host.registry);
      return handler(request, reply);
    });
  }

  private addHooks(options: RouteOptions): void {
    const route = this.registering;
    if (!route || !needsBody(route) || route.verb === 'get' || route.verb === 'head') return;
    const takeBody = (request: MvcRequest, _reply: object, payload: Readable, done: Done): void =>
      hasBody(request) ? this.takeBody(route, request, payload, done) : hideEmptyBody(request, done);
    const showBody = (request: MvcRequest, _reply: object, done: Done): void => {
      if (request.headers !== rawRequestOf(request).headers) overrideHeaders(request, null);
      done();
    };
    options.preParsing = [options.preParsing ?? [], takeBody].flat();
    options.preValidation = [showBody, options.preValidation ?? []].flat();
  }

  private takeBody(route: Route, request: MvcRequest, payload: Readable, done: Done): void {
    const raw = rawRequestOf(request);
    // Another stream means that a plugin, such as @fastify/compress, has already decompressed it.
    const encoding = payload === raw ? request.headers['content-encoding'] : undefined;
    const body = bodySlot.set(request, new RequestBody(request, payload, this.bodySettings, encoding));
    if (needsSentBytes(route)) body.keepSentBytes(raw);

    if (this.isForAppParser(body)) return decompressForFastify(payload, encoding, done);
    const proceed = (): void => {
      overrideHeaders(request, NO_BODY_HEADERS);
      done();
    };
    // Login guards and CSRF hooks expect a form to be there already. Other bodies wait until they are bound.
    if (body.kind === 'form') Promise.resolve(body.bytes()).then(proceed, done);
    else proceed();
  }

  private isForAppParser({ kind, contentType: { value } }: RequestBody): boolean {
    if (value === 'application/json') return true;
    // Fastify's built-in text parser would read every charset as UTF-8.
    const mayHaveParser = (kind === 'json' || kind === 'other') && value !== 'text/plain';
    return mayHaveParser && /^[\w.+-]+\/[\w.+-]+$/.test(value) && this.app.hasContentTypeParser(value);
  }
}

function hideEmptyBody(request: MvcRequest, done: Done): void {
  if (request.headers['content-type'] !== undefined) overrideHeaders(request, NO_BODY_HEADERS);
  done();
}

/** Fastify lays what is assigned here over Node's headers, which stay as they are. */
function overrideHeaders(request: MvcRequest, headers: IncomingHttpHeaders | null): void {
  (request as { headers: unknown }).headers = headers;
}

/** Express's JSON parser decompresses and Fastify's does not. Its own limit then applies to the result. */
function decompressForFastify(payload: Readable, encoding: string | undefined, done: Done): void {
  const decompressor = decompressorFor(encoding);
  if (!decompressor) return done();
  const output = Object.assign(new PassThrough(), { receivedEncodedLength: 0 });
  payload.on('data', (chunk: Buffer) => (output.receivedEncodedLength += chunk.length));
  payload.on('error', (error) => output.destroy(error));
  decompressor.on('error', () => output.destroy(notDecompressible(encoding)));
  // Fastify stops listening once its limit is passed, and the streams must neither crash nor run on.
  output.on('error', () => undefined);
  output.on('removeListener', (event) => {
    if (event !== 'data') return;
    payload.unpipe(decompressor).resume();
    decompressor.destroy();
  });
  done(undefined, payload.pipe(decompressor).pipe(output));
}
