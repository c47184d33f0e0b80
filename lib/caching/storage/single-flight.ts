import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { MaybePromise } from '../../core/maybe-promise.js';
import { CacheSettings } from '../cache-settings.js';
import { GuardedStore } from './guarded-store.js';

/** The result of reading the store. */
export interface Lookup<T> {
  /** Where the value is, or would be. */
  readonly key: string;
  readonly found?: T;
  readonly isUnavailable?: boolean;
}

/** The last lookup. If it found nothing, the caller makes the value and then calls `release`, stored or not. */
export interface Turn<L> {
  readonly lookup: L;
  readonly release: () => void;
}

const FIRST_POLL_MS = 5;
const LONGEST_POLL_MS = 100;
/** The first response may turn out to have a `Vary`, which sends those who waited on to other keys. */
const MOST_KEYS = 3;

/**
 * Lets one caller make a missing value while the others wait, here and in other instances. Those who waited
 * only ever read the store again, so they cannot receive what it refused or what was never put there.
 */
@Injectable()
export class SingleFlight {
  private readonly flights = new Map<string, Promise<void>>();
  /** The tags of what each leader here is making, by the function that ends its flight. */
  private readonly leaders = new Map<() => void, readonly string[]>();

  constructor(
    private readonly store: GuardedStore,
    private readonly settings: CacheSettings,
  ) {}

  async join<L extends Lookup<unknown>>(
    missedKey: string,
    tags: readonly string[],
    look: () => MaybePromise<L>,
  ): Promise<Turn<L>> {
    for (let key = missedKey, keys = 1; ; keys++) {
      const release = (await this.leadOrWait(key, tags)) ?? ((): void => undefined);
      // A leader looks again too: the last one may have finished between its miss and its lock.
      const lookup = await look();
      const isSettled = lookup.found !== undefined || lookup.isUnavailable;
      if (!isSettled && (lookup.key === key || keys === MOST_KEYS)) {
        await this.store.watch(tags);
        return { lookup, release };
      }
      release();
      if (isSettled) return { lookup, release };
      key = lookup.key;
    }
  }

  /** Ends the flights whose values the store will now refuse, so that nobody waits for them in vain. */
  abandon(evicted: readonly string[]): void {
    for (const [release, tags] of this.leaders) if (tags.some((tag) => evicted.includes(tag))) release();
  }

  /** Gives the leader the function that ends its flight. Others get undefined once it has ended. */
  private async leadOrWait(key: string, tags: readonly string[]): Promise<(() => void) | undefined> {
    const flying = this.flights.get(key);
    if (flying) return void (await flying);

    const { end, hasEnded } = this.begin(key);
    let unlock = await this.store.lock(key);
    if (unlock) {
      const release = (): void => {
        if (this.leaders.delete(release)) unlock?.();
        end();
      };
      this.leaders.set(release, tags);
      void this.flights.get(key)?.then(release);
      return release;
    }
    // Another instance leads. Its lock coming free is the sign that it has finished, one way or the other.
    for (let pause = FIRST_POLL_MS; !unlock && !hasEnded(); pause = Math.min(2 * pause, LONGEST_POLL_MS)) {
      await sleep(pause);
      unlock = await this.store.lock(key);
    }
    unlock?.();
    end();
    return undefined;
  }

  private begin(key: string): { end: () => void; hasEnded: () => boolean } {
    let wake: () => void;
    const flight = new Promise<void>((resolve) => (wake = resolve));
    const hasEnded = (): boolean => this.flights.get(key) !== flight;
    const end = (): void => {
      if (!hasEnded()) this.flights.delete(key);
      clearTimeout(timer);
      wake();
    };
    const timer = setTimeout(end, this.settings.lockTimeoutMs).unref();
    this.flights.set(key, flight);
    return { end, hasEnded };
  }
}
