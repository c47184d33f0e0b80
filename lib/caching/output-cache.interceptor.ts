import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { finalize, Observable, type Subscriber, tap } from 'rxjs';
import { actionContextOf } from '../core/action-context.js';
import type { CacheBypass } from '../core/cache-bypass.js';
import { andThen, isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { arrivalOf } from '../platform/http/request-facts.js';
import { isReplay } from '../platform/http/request-replay.js';
import { setHeader } from '../platform/http/response.js';
import { captureResponse } from '../platform/patches/response-capture.patch.js';
import { CacheRun, runSlot } from './cache-run.js';
import type { CachePolicy, CacheSettings } from './cache-settings.js';
import type { OutputCacheContext } from './caching.options.js';
import { appTags, tagsFor } from './keys/cache-tags.js';
import type { RequestKeyer } from './keys/request-keyer.js';
import { type InterceptorRun, interceptorRunSlot } from './outer-cache.interceptor.js';
import type { RequestTracker } from './request-tracker.js';
import type { Exchange } from './responses/exchange.js';
import { forbidsStoring } from './responses/header-tracker.js';
import type { HitSender } from './responses/hit-sender.js';
import { Holes } from './responses/holes.js';
import { type Destination, ResponseRecorder } from './responses/response-recorder.js';
import type { StoredResponse } from './responses/stored-response.js';
import type { StaleRefresher } from './stale-refresher.js';
import type { ResponseLookup, ResponseStore } from './storage/response-store.js';
import type { SingleFlight, Turn } from './storage/single-flight.js';

/** What was worked out for one action at start-up. */
export interface CachedAction {
  readonly policy: CachePolicy;
  readonly keyer: RequestKeyer;
  readonly hits: HitSender;
  readonly declaredHeaders: ReadonlySet<string>;
  readonly contextOf: (request: MvcRequest) => OutputCacheContext;
}

/** The providers that every cached action shares. */
export interface CacheServices {
  readonly settings: CacheSettings;
  readonly bypass: CacheBypass;
  readonly responseStore: ResponseStore;
  readonly flights: SingleFlight;
  readonly refresher: StaleRefresher;
  readonly requests: RequestTracker;
}

interface Hit {
  readonly hit: StoredResponse;
}

interface Miss {
  readonly run: CacheRun;
  /** Left out when the request bypasses the store. */
  readonly destination?: Destination;
}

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
      const interceptors = interceptorRunSlot.get(context);
      // An interceptor that retries comes here again.
      if (interceptors) interceptors.hit = undefined;
      const answering = andThen(
        this.exchangeOf(context.getArgByIndex(0), context.getArgByIndex(1)),
        (exchange) =>
          andThen(this.decide(exchange, interceptors), (decision) => {
            if (subscriber.closed) {
              // An interceptor of the app, such as a timeout, has answered while this request waited.
              if ('run' in decision) decision.destination?.settle();
            } else if ('hit' in decision) {
              this.action.hits.send(exchange, decision.hit, interceptors).subscribe(subscriber);
            } else {
              this.runHandler(exchange, decision, context, next, subscriber);
            }
          }),
      );
      if (isPromiseLike(answering)) answering.catch((error: unknown) => subscriber.error(error));
    });
  }

  private exchangeOf(request: MvcRequest, response: object): MaybePromise<Exchange> {
    const { policy, keyer, declaredHeaders, contextOf } = this.action;
    const { settings, bypass } = this.services;
    return andThen(
      keyer.cacheabilityOf(request, settings.enabled && !bypass.appliesTo(request)),
      (cacheability) => {
        const filling = this.hasHoles ? Holes.for(policy.holes, contextOf(request)) : undefined;
        return andThen(filling, (holes) => ({
          request,
          response,
          policy,
          declaredHeaders,
          cacheability,
          holes,
        }));
      },
    );
  }

  private decide(exchange: Exchange, interceptors: InterceptorRun | undefined): MaybePromise<Hit | Miss> {
    const { request, policy, cacheability, holes } = exchange;
    const { responseStore, flights, refresher } = this.services;
    const { keyer, hits, contextOf } = this.action;
    const { key } = cacheability;
    const newRun = (): CacheRun => new CacheRun(arrivalOf(request).time, holes);
    if (key === undefined || interceptors?.refusesHits || forbidsStoring(exchange)) return { run: newRun() };

    const takesStale = policy.staleWhileRevalidate > 0 && !isReplay(request);
    const look = (): MaybePromise<ResponseLookup> =>
      responseStore.find(
        request,
        key,
        (head, isStale) => (takesStale || !isStale) && hits.canSend(head, interceptors),
      );
    return andThen(look(), (first): MaybePromise<Hit | Miss> => {
      if (first.isStale) refresher.refresh(exchange, first);
      if (first.found) return { hit: first.found };
      const run = newRun();
      if (first.isUnavailable) return { run };
      run.tag(tagsFor(policy.tags, contextOf(request)));
      const tags = [...keyer.storeTagsOf(request, cacheability), ...appTags(run.tags)];
      return flights.join(first.key, tags, look).then((turn): Hit | Miss => {
        const { found, isUnavailable } = turn.lookup;
        if (found) return { hit: found };
        return isUnavailable
          ? { run }
          : { run, destination: this.destinationOf(exchange, key, run, turn, interceptors) };
      });
    });
  }

  private destinationOf(
    { request, cacheability }: Exchange,
    key: string,
    run: CacheRun,
    turn: Turn<ResponseLookup>,
    interceptors: InterceptorRun | undefined,
  ): Destination {
    const { keyer, hits } = this.action;
    return {
      maxBytes: this.services.settings.maxBodyBytes,
      settle: (recording) => {
        if (!recording || !hits.canSend(recording.response.head, interceptors)) return turn.release();
        const tags = [...keyer.storeTagsOf(request, cacheability), ...appTags(run.tags)];
        // With the names known before, so that variants which name different headers do not hide each other.
        const vary = [...new Set([...turn.lookup.vary, ...recording.vary])].sort();
        void this.services.responseStore
          .put(request, key, recording.response, vary, { tags, begunAt: run.begunAt })
          .then(turn.release);
      },
    };
  }

  private runHandler(
    exchange: Exchange,
    { run, destination }: Miss,
    context: ExecutionContext,
    next: CallHandler,
    subscriber: Subscriber<unknown>,
  ): void {
    const { request, response } = exchange;
    const { keyer, hits } = this.action;
    const interceptors = interceptorRunSlot.get(context);
    const recorder = new ResponseRecorder(
      exchange,
      {
        context: actionContextOf(context),
        run,
        isAnsweredByNest: hits.isAnsweredByNest,
        hasInterceptors: interceptors !== undefined,
        hasChangedCaller: keyer.watchCaller(request),
      },
      destination,
    );
    setHeader(response, 'X-Cache', destination ? 'MISS' : 'BYPASS');
    runSlot.set(context, run);
    this.services.requests.noteRun(run);
    captureResponse(request, response, recorder);
    if (interceptors) interceptors.onFinish = () => recorder.headers.noteInterceptorsFinished();

    let hasValue = false;
    const noteValue = (): void => {
      hasValue = true;
      recorder.headers.noteHandlerFinished();
    };
    const watch = tap<unknown>({ next: noteValue, error: () => recorder.fail() });
    const failIfCancelled = finalize<unknown>(() => hasValue || recorder.fail());
    run.enter(() => next.handle().pipe(watch, failIfCancelled).subscribe(subscriber));
    // The client had gone before the run began.
    if (recorder.isDone) run.end();
  }
}
