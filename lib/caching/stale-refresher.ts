import type { EventEmitter } from 'node:events';
import { Injectable } from '@nestjs/common';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { replayRequest } from '../platform/http/request-replay.js';
import { CacheSettings } from './cache-settings.js';
import type { Exchange } from './responses/exchange.js';
import type { ResponseLookup } from './storage/response-shelf.js';

const LONGEST_REFRESH_MS = 600_000;

/**
 * Makes a new response in place of a stale one that has been served. The caller's request is replayed, since
 * the handler needs a response of its own to write to, and the app's interceptors have a part in the result.
 */
@Injectable()
export class StaleRefresher {
  private readonly refreshing = new Set<string>();

  constructor(
    private readonly platform: HttpPlatform,
    private readonly settings: CacheSettings,
  ) {}

  refresh({ request, policy }: Exchange, { key, method }: ResponseLookup): void {
    if (this.refreshing.has(key)) return;
    const server = this.platform.adapter.getHttpServer() as EventEmitter;
    const timeoutMs = Math.min(
      policy.staleWhileRevalidate * 1000 + this.settings.lockTimeoutMs,
      LONGEST_REFRESH_MS,
    );
    void replayRequest(server, request, method, timeoutMs).then(() => this.refreshing.delete(key));
    this.refreshing.add(key);
  }
}
