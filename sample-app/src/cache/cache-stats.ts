import { Injectable } from '@nestjs/common';

export type Outcome = 'HIT' | 'MISS' | 'BYPASS';

/** How often each route was answered from the cache, since this process started. */
@Injectable()
export class CacheStats {
  private readonly byRoute = new Map<string, Record<Outcome, number>>();

  record(route: string, outcome: Outcome): void {
    const counts = this.byRoute.get(route) ?? { HIT: 0, MISS: 0, BYPASS: 0 };
    counts[outcome]++;
    this.byRoute.set(route, counts);
  }

  routes(): { route: string; hits: number; misses: number; bypasses: number }[] {
    return Array.from(this.byRoute, ([route, { HIT, MISS, BYPASS }]) => ({
      route,
      hits: HIT,
      misses: MISS,
      bypasses: BYPASS,
    }));
  }
}
