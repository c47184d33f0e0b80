import type { Feature } from '../core/action-plan.js';
import { CacheBypass } from '../core/cache-bypass.js';
import { CacheSettings } from './cache-settings.js';
import { CachingPlanner } from './caching.planner.js';
import { FragmentCache } from './fragment-cache.js';
import { OutputCacheControl } from './output-cache-control.js';
import { OutputCacheService } from './output-cache.service.js';
import { RequestTracker } from './request-tracker.js';
import { StaleRefresher } from './stale-refresher.js';
import { Evictor } from './storage/evictor.js';
import { GuardedStore } from './storage/guarded-store.js';
import { ResponseStore } from './storage/response-store.js';
import { SingleFlight } from './storage/single-flight.js';

/** The output cache's providers. */
export const cachingFeature: Feature = {
  providers: [
    CacheBypass,
    CacheSettings,
    CachingPlanner,
    Evictor,
    FragmentCache,
    GuardedStore,
    OutputCacheService,
    RequestTracker,
    ResponseStore,
    SingleFlight,
    StaleRefresher,
    { provide: OutputCacheControl, useFactory: () => new OutputCacheControl() },
  ],
  exports: [OutputCacheControl, OutputCacheService],
  planners: [CachingPlanner],
};
