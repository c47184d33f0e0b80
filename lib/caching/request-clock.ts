import { AsyncLocalStorage } from 'node:async_hooks';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Route, standIn } from '../platform/http/route.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';

/**
 * Knows when the current request reached its route, in any action. A fragment may be made from data that the action
 * read before it asked for the fragment, so an eviction since then has to keep the fragment out of the store.
 *
 * Before Node 24 an `AsyncLocalStorage` in use slows down every promise in the process. So it is switched on by the
 * first fragment, and until then requests are only counted.
 */
@Injectable()
export class RequestClock implements OnApplicationShutdown {
  private readonly arrival = new AsyncLocalStorage<number>();
  private isTracking = false;
  private untrackedCount = 0;
  /** No untracked request that is still running arrived before this. */
  private untrackedSince = 0;

  constructor(platform: HttpPlatform) {
    platform.addRouteFilter((route, register) => register(this.timed(route)));
  }

  /** The earliest time, by `performance.now()`, at which the calling code can have read its data. */
  begunAt(): number {
    this.isTracking = true;
    return this.arrival.getStore() ?? (this.untrackedCount > 0 ? this.untrackedSince : performance.now());
  }

  onApplicationShutdown(): void {
    this.isTracking = false;
    this.arrival.disable();
  }

  private timed(route: Route): Route {
    const handler = standIn(route.handler, (request, response, next) => {
      if (this.isTracking) return this.arrival.run(performance.now(), route.handler, request, response, next);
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
