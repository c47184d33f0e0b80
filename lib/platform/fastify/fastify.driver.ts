import type { IncomingHttpHeaders } from 'node:http';
import { PassThrough, type Readable } from 'node:stream';
import type { Limits } from '../../core/limits.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { decompressorFor, notDecompressible, whenDataOrEnd } from '../body/body-stream.js';
import { flatForm } from '../body/parsed-body.js';
import { bodySlot, type Page, type PlatformDriver } from '../body/platform-driver.js';
import { type BodySettings, RequestBody } from '../body/request-body.js';
import { hasBody, mayHaveUnannouncedBody, rawRequestOf } from '../http/request-facts.js';
import { needsBody, needsSentBytes, type Route, type RouteHandler } from '../http/route.js';
import { type FastifyPluginHost, watchViewPlugin } from '../patches/fastify-register.patch.js';
import {
  assignedHeadersOf,
  assignHeaders,
  checkFastifyRequests,
  runHookFirst,
} from '../patches/fastify-request.patch.js';
import { renderOnFastify } from './fastify.views.js';

type Done = (error?: unknown, payload?: Readable) => void;

interface RouteOptions {
  preParsing?: unknown;
}

interface RouterOptions {
  readonly caseSensitive?: boolean;
}

export interface FastifyApp extends FastifyPluginHost {
  readonly initialConfig: RouterOptions & { readonly routerOptions?: RouterOptions };
  addHook(name: 'onRoute', hook: (options: RouteOptions) => void): unknown;
  hasContentTypeParser(type: string): boolean;
}

const NO_BODY_HEADERS: IncomingHttpHeaders = {
  'content-type': undefined,
  'content-length': undefined,
  'transfer-encoding': undefined,
};

/** Set while the body is hidden: the headers that the app's hooks had assigned. */
const assignedByApp = new RequestSlot<IncomingHttpHeaders | null>('assigned-headers');

/**
 * Fastify's parsers are app-wide and it answers 415 where it has none. On this library's routes alone,
 * two hooks hide the body from that step, so that we read it instead.
 */
export class FastifyDriver implements PlatformDriver {
  readonly bodySettings: BodySettings;
  appLocals?: object;

  private registering?: Route;

  constructor(
    private readonly app: FastifyApp,
    limits: Limits,
  ) {
    this.bodySettings = { limits, shapeForm: flatForm, keepsRawBody: false };
    checkFastifyRequests(app);
    watchViewPlugin(app, (locals) => (this.appLocals = locals));
    app.addHook('onRoute', (options) => this.addHooks(options));
  }

  get isCaseSensitive(): boolean {
    const { initialConfig } = this.app;
    return initialConfig.caseSensitive !== false && initialConfig.routerOptions?.caseSensitive !== false;
  }

  addRoute(route: Route, register: (handler: RouteHandler) => void): void {
    this.registering = route;
    try {
      register(route.handler);
    } finally {
      this.registering = undefined;
    }
  }

  render(response: object, page: Page): Promise<string> {
    return renderOnFastify(this.app, response, page);
  }

  private addHooks(options: RouteOptions): void {
    const route = this.registering;
    if (!route || !needsBody(route) || route.verb === 'get' || route.verb === 'head') return;
    const takeBody = (request: MvcRequest, _reply: object, payload: Readable, done: Done): void => {
      if (hasBody(request)) return this.takeBody(route, request, payload, done);
      if (!mayHaveUnannouncedBody(request)) return hideEmptyBody(request, done);
      whenDataOrEnd(payload, (hasData) => (hasData ? this.takeBody(route, request, payload, done) : done()));
    };
    options.preParsing = [options.preParsing ?? [], takeBody].flat();
  }

  private takeBody(route: Route, request: MvcRequest, payload: Readable, done: Done): void {
    // Another stream means that a plugin, such as @fastify/compress, has already decompressed it.
    const encoding = payload === rawRequestOf(request) ? request.headers['content-encoding'] : undefined;
    const body = bodySlot.set(
      request,
      new RequestBody(request, this.bodySettings, { stream: payload, encoding }),
    );
    const isForAppParser = this.isForAppParser(body);
    // Only the bytes can show that Fastify's parser has garbled JSON that is not UTF-8.
    if (needsSentBytes(route) || (isForAppParser && body.kind === 'json')) body.keepSentBytes();

    if (isForAppParser) return decompressForFastify(payload, encoding, done);
    // Login guards and CSRF hooks expect a form to be there already. Other bodies wait until they are bound.
    if (body.kind === 'form') Promise.resolve(body.bytes()).then(() => hideBody(request, done), done);
    else hideBody(request, done);
  }

  private isForAppParser({ kind, contentType: { value } }: RequestBody): boolean {
    if (value === 'application/json') return true;
    // Fastify's built-in text parser would read every charset as UTF-8.
    const mayHaveParser = (kind === 'json' || kind === 'other') && value !== 'text/plain';
    return mayHaveParser && /^[\w.+-]+\/[\w.+-]+$/.test(value) && this.app.hasContentTypeParser(value);
  }
}

function hideEmptyBody(request: MvcRequest, done: Done): void {
  if (request.headers['content-type'] === undefined) done();
  else hideBody(request, done);
}

function hideBody(request: MvcRequest, done: Done): void {
  assignHeaders(request, { ...assignedByApp.set(request, assignedHeadersOf(request)), ...NO_BODY_HEADERS });
  // Ahead of the app's hooks, which must see the true headers and may change them.
  runHookFirst(request, 'preValidation', showBody);
  done();
}

function showBody(request: MvcRequest, _reply: object, done: Done): void {
  const assigned = assignedByApp.get(request);
  if (assigned !== undefined) assignHeaders(request, assigned);
  done();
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
