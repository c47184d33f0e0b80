import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { finalize, from, Observable, of, type Subscriber, tap } from 'rxjs';
import { currentActionContext } from '../core/action-context.js';
import type { CacheBypass } from '../core/cache-bypass.js';
import { andThen, isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { captureResponse } from '../platform/patches/response-capture.patch.js';
import { arrivalOf } from '../platform/http/request-facts.js';
import { isReplay } from '../platform/http/request-replay.js';
import { setHeader } from '../platform/http/response.js';
import { CacheRun, runSlot } from './cache-run.js';
import type { CachePolicy, CacheSettings } from './cache-settings.js';
import type { OutputCacheContext } from './caching.options.js';
import { hitSlot } from './hit-rescue.interceptor.js';
import { appTags, tagsFor } from './keys/cache-tags.js';
import type { RequestKeyer } from './keys/request-keyer.js';
import type { Exchange } from './responses/exchange.js';
import { prepareHit } from './responses/hit.js';
import { Holes } from './responses/holes.js';
import { type Destination, ResponseRecorder } from './responses/response-recorder.js';
import type { StoredResponse } from './responses/stored-response.js';
import type { StaleRefresher } from './stale-refresher.js';
import type { ResponseLookup, ResponseShelf } from './storage/response-shelf.js';
import type { SingleFlight, Turn } from './storage/single-flight.js';

/** What was worked out for one action at start-up. */
export interface CachedAction {
  readonly policy: CachePolicy;
  readonly keyer: RequestKeyer;
  readonly contextOf: (request: MvcRequest) => OutputCacheContext;
  readonly answer: (response: object, send: () => void) => unknown;
}

export interface CacheServices {
  readonly settings: CacheSettings;
  readonly bypass: CacheBypass;
  readonly shelf: ResponseShelf;
  readonly flights: SingleFlight;
  readonly refresher: StaleRefresher;
}

interface Hit {
  readonly exchange: Exchange;
  readonly hit: StoredResponse;
}

interface Miss {
  readonly exchange: Exchange;
  readonly run: CacheRun;
  /** Left out when the request bypasses the store. */
  readonly destination?: Destination;
}

type Decision = Hit | Miss;

/** Answers one action's requests from the store where it can, and otherwise records what the handler sends. */
export class OutputCacheInterceptor implements NestInterceptor {
  private readonly hasHoles: boolean;

  constructor(
    private readonly action: CachedAction,
    private readonly services: CacheServices,
  ) {
    this.hasHoles = Object.keys(action.policy.holes).length > 0;
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return new Observable((subscriber) => {
      const deciding = andThen(
        this.exchangeOf(context.getArgByIndex(0), context.getArgByIndex(1)),
        (exchange) => this.decide(exchange),
      );
      const acting = andThen(deciding, (decision) => this.act(decision, next, subscriber));
      if (isPromiseLike(acting)) acting.catch((error: unknown) => subscriber.error(error));
    });
  }

  private exchangeOf(request: MvcRequest, response: object): MaybePromise<Exchange> {
    const { policy, keyer, contextOf } = this.action;
    const { settings, bypass } = this.services;
    return andThen(keyer.visitOf(request, settings.enabled && !bypass.appliesTo(request)), (visit) => {
      const filling = this.hasHoles ? Holes.for(policy.holes, contextOf(request)) : undefined;
      return andThen(filling, (holes) => ({ request, response, policy, visit, holes }));
    });
  }

  private decide(exchange: Exchange): MaybePromise<Decision> {
    const { request, policy, visit, holes } = exchange;
    const { shelf, flights, refresher } = this.services;
    const { keyer, contextOf } = this.action;
    const { key } = visit;
    const newRun = (): CacheRun => new CacheRun(arrivalOf(request), holes);
    if (key === undefined) return { exchange, run: newRun() };

    const takesStale = policy.staleWhileRevalidate > 0 && !isReplay(request);
    const look = (): MaybePromise<ResponseLookup> => shelf.find(request, key, takesStale);
    return andThen(look(), (first): MaybePromise<Decision> => {
      if (first.isStale) refresher.refresh(exchange, first);
      if (first.found) return { exchange, hit: first.found };
      const run = newRun();
      if (first.isUnavailable) return { exchange, run };
      run.tag(tagsFor(policy.tags, contextOf(request)));
      const tags = [...keyer.storeTagsOf(request, visit), ...appTags(run.tags)];
      return flights.join(first.key, tags, look).then((turn): Decision => {
        const { found, isUnavailable } = turn.lookup;
        if (found) return { exchange, hit: found };
        return isUnavailable
          ? { exchange, run }
          : { exchange, run, destination: this.shelving(exchange, key, run, turn) };
      });
    });
  }

  private shelving(
    { request, visit }: Exchange,
    key: string,
    run: CacheRun,
    turn: Turn<ResponseLookup>,
  ): Destination {
    const { keyer } = this.action;
    return {
      maxBytes: this.services.settings.maxBodyBytes,
      settle: (recorded) => {
        if (!recorded || keyer.hasCallerChanged(request, visit)) return turn.release();
        const tags = [...keyer.storeTagsOf(request, visit), ...appTags(run.tags)];
        // With the names known before, so that variants which name different headers do not hide each other.
        const vary = [...new Set([...turn.lookup.vary, ...recorded.vary])].sort();
        void this.services.shelf
          .put(request, key, recorded.response, vary, { tags, begunAt: run.begunAt })
          .then(turn.release);
      },
    };
  }

  private act(decision: Decision, next: CallHandler, subscriber: Subscriber<unknown>): void {
    if (subscriber.closed) {
      // An interceptor of the app, such as a timeout, has answered while this request waited.
      if ('run' in decision) decision.destination?.settle();
    } else if ('hit' in decision) {
      this.sendHit(decision).subscribe(subscriber);
    } else {
      this.runHandler(decision, next, subscriber);
    }
  }

  /** The app's interceptors get an empty object for a value, which most can wrap or inspect without harm. */
  private sendHit({ exchange, hit }: Hit): Observable<object> {
    setHeader(exchange.response, 'X-Cache', 'HIT');
    hitSlot.set(exchange.request, true);
    const value = andThen(this.action.answer(exchange.response, prepareHit(exchange, hit)), () => ({}));
    return isPromiseLike(value) ? from(value) : of(value);
  }

  private runHandler(
    { exchange, run, destination }: Miss,
    next: CallHandler,
    subscriber: Subscriber<unknown>,
  ): void {
    const { request, response } = exchange;
    const recorder = new ResponseRecorder(exchange, run, destination, currentActionContext(request));
    setHeader(response, 'X-Cache', destination ? 'MISS' : 'BYPASS');
    runSlot.set(request, run);
    captureResponse(request, response, recorder);

    let hasValue = false;
    const watch = tap<unknown>({ next: () => (hasValue = true), error: () => recorder.fail() });
    const failIfCancelled = finalize<unknown>(() => hasValue || recorder.fail());
    run.enter(() => next.handle().pipe(watch, failIfCancelled).subscribe(subscriber));
    // The client had gone before the run began.
    if (recorder.isDone) run.end();
  }
}
