import { AsyncLocalStorage } from 'node:async_hooks';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Route, standIn } from '../platform/http/route.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import type { CacheRun } from './cache-run.js';

/** What a fragment has to know about the request that it is made for. */
export interface TrackedRequest {
  /** By `performance.now()`. No data of the request's was read before this. */
  readonly begunAt: number;
  /** The run of its cached response, which a view or an interceptor may add a fragment to. */
  run?: CacheRun;
  /** Set where the calling code may be part of any of several requests. */
  readonly isUnknown?: boolean;
}

/**
 * Knows the current request in any action, cached or not. A fragment may be made from data that the action
 * read before it asked for the fragment, so an eviction since then has to keep the fragment out of the store.
 *
 * Before Node 24 an `AsyncLocalStorage` in use slows down every promise in the process. So it is switched on by the
 * first fragment, and until then requests are only counted.
 */
@Injectable()
export class RequestTracker implements OnApplicationShutdown {
  private readonly storage = new AsyncLocalStorage<TrackedRequest>();
  private isTracking = false;
  private untrackedCount = 0;
  /** No untracked request that is still running arrived before this. */
  private untrackedSince = 0;

  constructor(platform: HttpPlatform) {
    platform.addRouteFilter((route, register) => register(this.tracked(route)));
  }

  /** Outside any request, as in a scheduled job, it gives the present. */
  current(): TrackedRequest {
    this.isTracking = true;
    const isUnknown = this.untrackedCount > 0;
    return (
      this.storage.getStore() ?? { begunAt: isUnknown ? this.untrackedSince : performance.now(), isUnknown }
    );
  }

  noteRun(run: CacheRun): void {
    const request = this.storage.getStore();
    if (request) request.run = run;
  }

  onApplicationShutdown(): void {
    this.isTracking = false;
    this.storage.disable();
  }

  private tracked(route: Route): Route {
    const handler = standIn(route.handler, (request, response, next) => {
      if (this.isTracking)
        return this.storage.run({ begunAt: performance.now() }, route.handler, request, response, next);
      if (this.untrackedCount++ === 0) this.untrackedSince = performance.now();
      let result: unknown;
      try {
        return (result = route.handler(request, response, next));
      } finally {
        if (result instanceof Promise) result.then(this.countOut, this.countOut);
        else this.countOut();
      }
    });
    return { ...route, handler };
  }

  private readonly countOut = (): void => void this.untrackedCount--;
}
