import { Inject, Injectable } from '@nestjs/common';
import { andThen, isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import { withDeadline } from '../../stores/deadline.js';
import { MVC_STORE, type MvcStore } from '../../stores/mvc-store.js';
import { SingleFlight } from './single-flight.js';

/** An eviction has no handler to fall back on, so it is given longer than a read. */
const TIMEOUT_MS = 5_000;

/** Evicts by the store's tags. It throws or rejects when the store does. */
@Injectable()
export class Evictor {
  constructor(
    @Inject(MVC_STORE) private readonly store: MvcStore,
    private readonly flights: SingleFlight,
  ) {}

  evict(tags: readonly string[]): MaybePromise<void> {
    const evicting = this.store.evict(tags);
    const bounded = isPromiseLike(evicting) ? withDeadline(evicting, TIMEOUT_MS, 'The store') : evicting;
    return andThen(bounded, () => this.flights.abandon(tags));
  }
}
