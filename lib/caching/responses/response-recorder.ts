import type { OutgoingHttpHeaders } from 'node:http';
import type { ActionContext } from '../../core/action-context.js';
import { isMarkedPersonal } from '../../core/cache-bypass.js';
import type { ResponseObserver } from '../../platform/http/response-tap.js';
import { headerOf, headersOf, setHeader, setsCookie, statusOf } from '../../platform/http/response.js';
import type { CacheRun } from '../cache-run.js';
import { addClientHeaders } from './client-headers.js';
import { type Exchange, fillHoles } from './exchange.js';
import { changedHeaders, listIn, type StoredHeader, type StoredResponse } from './stored-response.js';
import { answerNotModified, entityTagOf } from './validators.js';

/** Where a response goes if it proves fit to store. */
export interface Destination {
  readonly maxBytes: number;
  /** Called once: with the response and the request headers that it varies by, or with nothing. */
  settle(recorded?: { response: StoredResponse; vary: string[] }): void;
}

/** The response as the action left it, before the headers that are added for each client. */
interface Draft {
  readonly status: number;
  readonly headers: OutgoingHttpHeaders;
  readonly isText: boolean;
}

/** Finishes a response that the handler made, and judges whether it may be stored. */
export class ResponseRecorder implements ResponseObserver {
  readonly needsWholeBody: boolean;
  isDone = false;

  private readonly headersBefore: OutgoingHttpHeaders;
  private draft?: Draft;
  private hasFailed = false;

  /** With no destination, the request bypasses the store. */
  constructor(
    private readonly exchange: Exchange,
    private readonly run: CacheRun,
    private destination: Destination | undefined,
    private readonly action: ActionContext,
  ) {
    this.needsWholeBody = exchange.holes !== undefined;
    this.headersBefore = headersOf(exchange.response);
  }

  get maxBytes(): number {
    return this.destination?.maxBytes ?? 0;
  }

  private get isSkipped(): boolean {
    return this.run.isSkipped || isMarkedPersonal(this.exchange.request);
  }

  /** The handler threw or was cancelled, so whatever is sent is not its response. */
  fail(): void {
    this.hasFailed = true;
    this.settle();
  }

  beforeWhole(body: Buffer, isText: boolean): Buffer {
    const { request, response, visit, holes } = this.exchange;
    const isKept = this.isGood() && (this.destination !== undefined || visit.isClientCached);
    if (isKept && body.length > 0 && !holes && !headerOf(response, 'etag'))
      setHeader(response, 'ETag', entityTagOf(body));
    this.beforeHead(isText);
    const cut = holes?.cut(body);
    const sent = cut ? fillHoles(this.exchange, cut.body, cut.holes) : body;
    return answerNotModified(request, response) ? Buffer.alloc(0) : sent;
  }

  beforeStream(): void {
    this.beforeHead(false);
  }

  done(body: Buffer | undefined): void {
    const { draft } = this;
    const { request, response } = this.exchange;
    this.isDone = true;
    this.run.end();
    // Session middleware sets its cookie last of all, and a stream can be skipped while it is sent.
    if (!draft || !body || !this.destination || this.isSkipped || setsCookie(response)) return this.settle();
    const declaredLength = Number(draft.headers['content-length'] ?? body.length);
    if (request.method !== 'HEAD' && declaredLength !== body.length) return this.settle();
    this.settle({ response: this.responseOf(draft, body), vary: this.varyOf(draft) });
  }

  private beforeHead(isText: boolean): void {
    const { response, policy, visit } = this.exchange;
    const isGood = this.isGood();
    if (isGood && this.isStorable())
      this.draft = { status: statusOf(response), headers: headersOf(response), isText };
    else this.settle();
    if (this.isSkipped) setHeader(response, 'X-Cache', 'BYPASS');
    // A 304 of the handler's own renews what the client has, so it gets the same lifetime.
    const isRenewal = statusOf(response) === 304 && !this.isSkipped && !this.action.hasPassedOn;
    addClientHeaders(response, policy, visit, isGood || isRenewal);
    if (isMarkedPersonal(this.exchange.request)) setHeader(response, 'Cache-Control', 'private, no-store');
  }

  /** A success or a permanent redirect of the action's own, which it has not asked to skip. */
  private isGood(): boolean {
    if (this.action.hasPassedOn) return false;
    const status = statusOf(this.exchange.response);
    return (status < 300 || status === 301 || status === 308) && !this.hasFailed && !this.isSkipped;
  }

  private isStorable(): boolean {
    const { response, policy, visit } = this.exchange;
    const control = headerOf(response, 'cache-control');
    // What middleware or @Header() tells clients is no verdict on this response.
    const verdict = control === this.headersBefore['cache-control'] ? '' : String(control).toLowerCase();
    const isOwnEntry = visit.user !== undefined && !policy.shared;
    return (
      !verdict.includes('no-store') &&
      (isOwnEntry || !verdict.includes('private')) &&
      !listIn(headerOf(response, 'vary')).includes('*') &&
      !String(headerOf(response, 'content-type')).startsWith('text/event-stream')
    );
  }

  private responseOf({ status, headers, isText }: Draft, whole: Buffer): StoredResponse {
    const { request, policy, holes } = this.exchange;
    const { body, holes: places } = holes?.cut(whole) ?? { body: whole, holes: [] };
    const stored: StoredHeader[] = changedHeaders(this.headersBefore, headers);
    const length = headers['content-length'];
    if (body.length > 0 && !holes && !headers.etag) stored.push(['etag', entityTagOf(body)]);
    if (request.method === 'HEAD' && body.length === 0 && length)
      stored.push(['content-length', String(length)]);
    const [freshMs, staleMs] = [policy.duration * 1000, policy.staleWhileRevalidate * 1000];
    return {
      head: { status, headers: stored, storedAt: Date.now(), freshMs, staleMs, isText, holes: places },
      body,
    };
  }

  private varyOf({ headers }: Draft): string[] {
    const namesIn = (vary: unknown): string[] => listIn(vary).map((name) => name.toLowerCase());
    // CORS and compression middleware name these for what they do again on every hit.
    const redone = namesIn(this.headersBefore.vary).filter((name) => /^(origin|accept-encoding)$/.test(name));
    const names = namesIn(headers.vary).filter((name) => !redone.includes(name));
    return headers['content-encoding'] ? [...names, 'accept-encoding'] : names;
  }

  private settle(recorded?: Parameters<Destination['settle']>[0]): void {
    const { destination } = this;
    this.destination = undefined;
    destination?.settle(recorded);
  }
}
