import { Injectable } from '@nestjs/common';
import type { MaybePromise } from '../core/maybe-promise.js';
import { checkOptions } from '../core/check-options.js';
import { digestOf } from '../stores/digest.js';
import { packFrame, unpackFrame } from '../stores/frame.js';
import { CacheRun } from './cache-run.js';
import { CacheSettings, DEFAULT_DURATION } from './cache-settings.js';
import type { OutputCacheFragmentOptions } from './caching.options.js';
import { appTags, checkedTags } from './keys/cache-tags.js';
import { FRAGMENT_RULES } from './option-rules.js';
import { RequestTracker } from './request-tracker.js';
import { GuardedStore, UNAVAILABLE } from './storage/guarded-store.js';
import { type Lookup, SingleFlight } from './storage/single-flight.js';

interface StoredFragment {
  readonly tags: string[];
  /** Empty for undefined. */
  readonly json: string;
}

/** Caches parts of pages. A fragment passes its tags on to the cached page or fragment that holds it. */
@Injectable()
export class FragmentCache {
  constructor(
    private readonly store: GuardedStore,
    private readonly flights: SingleFlight,
    private readonly settings: CacheSettings,
    private readonly requests: RequestTracker,
  ) {}

  async get<T>(name: string, options: OutputCacheFragmentOptions, render: () => MaybePromise<T>): Promise<T> {
    checkOptions('fragment()', options, FRAGMENT_RULES);
    const { duration = DEFAULT_DURATION, tags = [] } = options;
    const current = CacheRun.current();
    const request = this.settings.enabled && !current ? this.requests.current() : undefined;
    const parent = current ?? (request?.run?.isActive ? request.run : undefined);
    // `render` may use data that the action read before this call.
    const run = new CacheRun(parent?.begunAt ?? request?.begunAt ?? performance.now(), parent?.holes, parent);
    run.tag(checkedTags([tags].flat()));
    const value = await this.findOrRender(`fragment:${digestOf(name)}`, run, duration, render);
    // Any page that is being made may be the one that holds it, and a tag too many costs only a miss.
    if (request?.isUnknown) CacheRun.tagAll([...run.tags]);
    return value;
  }

  private async findOrRender<T>(
    key: string,
    run: CacheRun,
    duration: number,
    render: () => MaybePromise<T>,
  ): Promise<T> {
    const look = (): Promise<Lookup<StoredFragment>> => this.look(key);
    const first = this.settings.enabled ? await look() : { key, isUnavailable: true };
    const { lookup, release } =
      (first.found ?? first.isUnavailable)
        ? { lookup: first, release: undefined }
        : await this.flights.join(key, appTags(run.tags), look);
    if (lookup.found) {
      run.tag(lookup.found.tags);
      return valueIn(lookup.found.json);
    }
    try {
      const json = (JSON.stringify(await run.enter(render)) as string | undefined) ?? '';
      if (!lookup.isUnavailable) await this.put(key, json, run, duration);
      // Read back, so that the first caller gets just what later ones will.
      return valueIn(json);
    } finally {
      run.end();
      release?.();
    }
  }

  private async look(key: string): Promise<Lookup<StoredFragment>> {
    const stored = await this.store.get(key);
    if (stored === UNAVAILABLE) return { key, isUnavailable: true };
    const frame = stored && unpackFrame(stored);
    if (!frame || !Array.isArray(frame.head.tags)) return { key };
    return { key, found: { tags: frame.head.tags as string[], json: frame.body.toString() } };
  }

  private async put(key: string, json: string, run: CacheRun, duration: number): Promise<void> {
    const body = Buffer.from(json);
    // A hole's marker means nothing to another request.
    if (run.isSkipped || run.holes?.areMarkedIn(json) || body.length > this.settings.maxBodyBytes) return;
    const options = { ttlMs: duration * 1000, tags: appTags(run.tags), begunAt: run.begunAt };
    await this.store.set(key, packFrame({ tags: [...run.tags] }, body), options);
  }
}

function valueIn<T>(json: string): T {
  return (json === '' ? undefined : JSON.parse(json)) as T;
}
