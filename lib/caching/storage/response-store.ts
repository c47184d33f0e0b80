import { Injectable } from '@nestjs/common';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { digestOf } from '../../stores/digest.js';
import { packFrame, unpackFrame } from '../../stores/frame.js';
import type { MvcStoreEntryOptions } from '../../stores/mvc-store.js';
import type { ResponseHead, StoredResponse } from '../responses/stored-response.js';
import { GuardedStore, UNAVAILABLE } from './guarded-store.js';
import type { Lookup } from './single-flight.js';

/** Says whether an entry that is fresh, or stale but within its window, will do for a request. */
type EntryTest = (head: ResponseHead, isStale: boolean) => boolean;

/** The result of a cache lookup. */
export interface ResponseLookup extends Lookup<StoredResponse> {
  /** The request headers that earlier responses named in `Vary`. */
  readonly vary: readonly string[];
  /** The method of the requests whose responses are kept under `key`. */
  readonly method: string;
  readonly isStale?: boolean;
}

/**
 * Keeps responses in the store. One that has a `Vary` goes under a key that covers those request headers, and
 * the request's own key holds their names.
 */
@Injectable()
export class ResponseStore {
  constructor(private readonly store: GuardedStore) {}

  /** A HEAD request can use the response to a GET, but not the other way round. */
  find(request: MvcRequest, key: string, accepts: EntryTest): MaybePromise<ResponseLookup> {
    const look = (method: string): MaybePromise<ResponseLookup> =>
      this.read(request, { key: `${method}:${key}`, method, vary: [] }, accepts);
    if (request.method === 'GET') return look('GET');
    return andThen(look('GET'), (lookup) => ((lookup.found ?? lookup.isUnavailable) ? lookup : look('HEAD')));
  }

  async put(
    request: MvcRequest,
    key: string,
    { head, body }: StoredResponse,
    vary: readonly string[],
    options: Omit<MvcStoreEntryOptions, 'ttlMs'>,
  ): Promise<void> {
    const ownKey = `${request.method}:${key}`;
    const entry = { ...options, ttlMs: head.freshMs + head.staleMs };
    if (vary.length === 0) return this.store.set(ownKey, packFrame(head, body), entry);
    await Promise.all([
      this.store.set(variantKey(ownKey, vary, request), packFrame(head, body), entry),
      this.store.set(ownKey, packFrame({ vary }, Buffer.alloc(0)), { ...entry, tags: [] }),
    ]);
  }

  private read(request: MvcRequest, miss: ResponseLookup, accepts: EntryTest): MaybePromise<ResponseLookup> {
    return andThen(this.store.get(miss.key), (stored) => {
      if (stored === UNAVAILABLE) return { ...miss, isUnavailable: true };
      const frame = stored && unpackFrame(stored);
      if (!frame) return miss;
      const { vary } = frame.head;
      if (Array.isArray(vary) && vary.length > 0 && miss.vary.length === 0)
        return this.read(request, { ...miss, key: variantKey(miss.key, vary, request), vary }, accepts);

      const head = frame.head as unknown as ResponseHead;
      const pastFresh = Date.now() - head.storedAt - head.freshMs;
      const isUsable = pastFresh < head.staleMs && accepts(head, pastFresh >= 0);
      if (!isUsable) return miss;
      const found = { head, body: frame.body };
      return { key: miss.key, method: miss.method, vary: miss.vary, found, isStale: pastFresh >= 0 };
    });
  }
}

function variantKey(key: string, vary: readonly string[], { headers }: MvcRequest): string {
  return `${key}:${digestOf(JSON.stringify(vary.map((name) => [name, headers[name]])))}`;
}
