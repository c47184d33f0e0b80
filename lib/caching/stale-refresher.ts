import type { EventEmitter } from 'node:events';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type Replay, replayRequest } from '../platform/http/request-replay.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { CacheSettings } from './cache-settings.js';
import type { Exchange } from './responses/exchange.js';
import { GuardedStore } from './storage/guarded-store.js';
import type { ResponseLookup } from './storage/response-store.js';

const LONGEST_REFRESH_MS = 600_000;

/**
 * Makes a new response in place of a stale one that has been served. The caller's request is replayed, since
 * the handler needs a response of its own to write to, and the app's interceptors have a part in the result.
 */
@Injectable()
export class StaleRefresher implements OnModuleInit, OnModuleDestroy {
  private readonly replays = new Map<string, Replay>();
  private isClosed = false;

  constructor(
    private readonly platform: HttpPlatform,
    private readonly settings: CacheSettings,
    private readonly store: GuardedStore,
  ) {}

  /** A testing module may start a second app after the first has closed. */
  onModuleInit(): void {
    this.isClosed = false;
  }

  /** The server does not know of the refreshes, so it would not wait for them as it does for other requests. */
  async onModuleDestroy(): Promise<void> {
    this.isClosed = true;
    const replays = [...this.replays.values()];
    const timer = setTimeout(() => replays.forEach((replay) => replay.abort()), this.settings.lockTimeoutMs);
    await Promise.all(replays.map(({ finished }) => finished));
    clearTimeout(timer);
    await this.store.finishWrites();
  }

  refresh({ request, policy }: Exchange, { key, method }: ResponseLookup): void {
    if (this.isClosed || this.replays.has(key)) return;
    const replay = replayRequest(this.platform.adapter.getHttpServer() as EventEmitter, request, method);
    const usefulMs = policy.staleWhileRevalidate * 1000 + this.settings.lockTimeoutMs;
    const timer = setTimeout(replay.abort, Math.min(usefulMs, LONGEST_REFRESH_MS)).unref();
    this.replays.set(key, replay);
    void replay.finished.then(() => {
      clearTimeout(timer);
      this.replays.delete(key);
    });
  }
}
