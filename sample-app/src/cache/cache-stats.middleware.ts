import { Injectable, type NestMiddleware } from '@nestjs/common';
import type { NextFunction, Request, Response } from 'express';
import { CacheStats, type Outcome } from './cache-stats.js';

@Injectable()
export class CacheStatsMiddleware implements NestMiddleware {
  constructor(private readonly stats: CacheStats) {}

  use(request: Request, response: Response, next: NextFunction): void {
    response.once('finish', () => {
      const outcome = response.get('X-Cache') as Outcome | undefined;
      if (outcome) this.stats.record((request.route as { path: string }).path, outcome);
    });
    next();
  }
}
