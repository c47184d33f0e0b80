import type { ActionContext } from '../../core/action-context.js';
import { isMarkedPersonal } from '../../core/cache-bypass.js';
import { RequestSlot } from '../../core/request-slot.js';
import type { ResponseObserver } from '../../platform/http/response-capture.js';
import {
  addVary,
  headerOf,
  headersOf,
  setHeader,
  setsCookie,
  statusOf,
} from '../../platform/http/response.js';
import type { CacheRun } from '../cache-run.js';
import { addClientHeaders, makePrivate } from './client-headers.js';
import { type Exchange, fillHoles } from './exchange.js';
import { HeaderTracker } from './header-tracker.js';
import { applyPreconditions, entityTagOf } from './preconditions.js';
import type { ResponseHead, StoredHeader, StoredResponse } from './stored-response.js';

/** A response that is fit to store, and the request headers that it varies by. */
export interface Recording {
  readonly response: StoredResponse;
  readonly vary: string[];
}

/** Where a response goes if it proves fit to store. */
export interface Destination {
  readonly maxBytes: number;
  /** Called once, with nothing if the response is not to be stored. */
  settle(recording?: Recording): void;
}

/** What the recorder has to know about the action that makes the response. */
export interface RecordedAction {
  readonly context: ActionContext;
  readonly run: CacheRun;
  /** Whether Nest sends the response, rather than a handler with `@Res()`. */
  readonly isAnsweredByNest: boolean;
  /** Whether any of the app's interceptors run on it. */
  readonly hasInterceptors: boolean;
  /** Whether the action has signed someone in or out, or changed the session. */
  hasChangedCaller(): boolean;
}

/** The response as the action left it, before the headers that are added for each client. */
interface Draft extends Pick<ResponseHead, 'status' | 'headers' | 'interceptorHeaders' | 'isText'> {
  readonly vary: string[];
  readonly length: string | number | undefined;
  readonly hasEntityTag: boolean;
}

const lastRecorder = new RequestSlot<ResponseRecorder>('response-recorder');

/** Finishes a response that the handler made, and judges whether it may be stored. */
export class ResponseRecorder implements ResponseObserver {
  readonly headers: HeaderTracker;
  isDone = false;

  /** That of a cached action which passed this request on with `next()`. */
  private readonly earlier: ResponseRecorder | undefined;
  private draft?: Draft;
  private hasFailed = false;

  /** With no destination, the request bypasses the store. */
  constructor(
    private readonly exchange: Exchange,
    private readonly action: RecordedAction,
    private destination: Destination | undefined,
  ) {
    this.headers = new HeaderTracker(exchange, action);
    this.earlier = lastRecorder.get(exchange.request);
    lastRecorder.set(exchange.request, this);
  }

  get maxBytes(): number {
    return this.destination?.maxBytes ?? 0;
  }

  get needsWholeBody(): boolean {
    const { holes } = this.exchange;
    return holes !== undefined && (this.isOwnResponse || holes.hasMarkers);
  }

  get isOwnResponse(): boolean {
    return !this.action.context.hasPassedOn;
  }

  /** The handler threw or was cancelled, so whatever is sent is not its response. */
  fail(): void {
    this.hasFailed = true;
    this.settle();
  }

  beforeWhole(body: Buffer, isText: boolean): Buffer {
    const { request, response, cacheability, holes } = this.exchange;
    const isKept = this.isGood() && (this.destination !== undefined || cacheability.isClientCached);
    if (isKept && body.length > 0 && !holes && !headerOf(response, 'etag'))
      setHeader(response, 'ETag', entityTagOf(body));
    this.beforeHead(isText);
    const cut = this.needsWholeBody ? holes?.cut(body) : undefined;
    const sent = cut ? fillHoles(this.exchange, cut.body, cut.holes) : body;
    return this.isOwnResponse && applyPreconditions(request, response) ? Buffer.alloc(0) : sent;
  }

  beforeStream(): boolean {
    const { request, response } = this.exchange;
    this.beforeHead(false);
    return !(this.isOwnResponse && applyPreconditions(request, response));
  }

  done(body: Buffer | undefined): void {
    const { draft } = this;
    const { request, response } = this.exchange;
    this.isDone = true;
    this.action.run.end();
    if (!draft || !body || !this.destination) return this.settle();
    // Session middleware sets its cookie last of all, and a stream can be skipped while it is sent.
    if (this.isSkipped() || setsCookie(response) || this.action.hasChangedCaller()) return this.settle();
    if (request.method !== 'HEAD' && Number(draft.length ?? body.length) !== body.length)
      return this.settle();
    this.settle({ response: this.responseOf(draft, body), vary: draft.vary });
  }

  private beforeHead(isText: boolean): void {
    if (!this.isOwnResponse) return this.beforeAnothersHead();
    const { response } = this.exchange;
    const [isGood, isSkipped] = [this.isGood(), this.isSkipped()];
    if (this.destination && isGood && !this.headers.forbidsStoring()) this.draft = this.draftOf(isText);
    else this.settle();
    if (isSkipped) setHeader(response, 'X-Cache', 'BYPASS');
    // A 304 of the handler's own renews what the client has, so it gets the same lifetime.
    const isRenewal = statusOf(response) === 304 && !isSkipped;
    addClientHeaders(this.exchange, isGood || isRenewal, this.action.hasChangedCaller());
  }

  /** After `next()` the response is a later action's. This one only keeps it from the callers that it is not for. */
  private beforeAnothersHead(): void {
    const { request, response, cacheability, holes } = this.exchange;
    this.settle();
    addVary(response, cacheability.vary);
    if (holes?.hasMarkers || (cacheability.isPrivate && headerOf(response, 'cache-control')))
      makePrivate(response);
    if (lastRecorder.get(request) === this && headerOf(response, 'x-cache') === 'MISS')
      setHeader(response, 'X-Cache', 'BYPASS');
  }

  /** A success or a permanent redirect of the action's own, which it has not asked to skip. */
  private isGood(): boolean {
    const status = statusOf(this.exchange.response);
    const isLasting = status < 300 || status === 301 || status === 308;
    return isLasting && this.isOwnResponse && !this.hasFailed && !this.isSkipped();
  }

  private isSkipped(): boolean {
    return (
      this.action.run.isSkipped || isMarkedPersonal(this.exchange.request) || this.mayHoldEarlierMarkers()
    );
  }

  /** An earlier action's markers are filled only after this recorder has seen the body. */
  private mayHoldEarlierMarkers(): boolean {
    const { earlier } = this;
    if (!earlier) return false;
    return (!earlier.isOwnResponse && earlier.exchange.holes?.hasMarkers) || earlier.mayHoldEarlierMarkers();
  }

  private draftOf(isText: boolean): Draft {
    const { response } = this.exchange;
    const headers = headersOf(response);
    return {
      status: statusOf(response),
      ...this.headers.storedHeadersOf(headers),
      isText,
      vary: this.headers.varyOf(headers),
      length: headers['content-length'],
      hasEntityTag: Boolean(headers.etag),
    };
  }

  private responseOf(draft: Draft, whole: Buffer): StoredResponse {
    const { request, policy, holes } = this.exchange;
    const { status, isText, length, interceptorHeaders } = draft;
    const { body, holes: places } = holes?.cut(whole) ?? { body: whole, holes: [] };
    const headers: StoredHeader[] = [...draft.headers];
    if (body.length > 0 && !holes && !draft.hasEntityTag) headers.push(['etag', entityTagOf(body)]);
    if (request.method === 'HEAD' && body.length === 0 && length)
      headers.push(['content-length', String(length)]);
    const [freshMs, staleMs] = [policy.duration * 1000, policy.staleWhileRevalidate * 1000];
    return {
      head: {
        status,
        headers,
        storedAt: Date.now(),
        freshMs,
        staleMs,
        isText,
        holes: places,
        interceptorHeaders,
      },
      body,
    };
  }

  private settle(recording?: Recording): void {
    const { destination } = this;
    this.destination = undefined;
    destination?.settle(recording);
  }
}
