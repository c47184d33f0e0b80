import { type CallHandler, type ExecutionContext, Logger, type NestInterceptor } from '@nestjs/common';
import { type Observable, tap } from 'rxjs';
import { isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { isOver, onClose, statusOf } from '../platform/http/response.js';
import { beforeEnd } from '../platform/patches/response-methods.patch.js';
import { appTags } from './keys/cache-tags.js';
import type { Evictor } from './storage/evictor.js';

const logger = new Logger('OutputCache');

/**
 * Evicts just before the response ends. By then the status is known and a transaction in one of the app's
 * interceptors has been committed, and the client cannot yet have asked for what it changed.
 */
export class EvictInterceptor implements NestInterceptor {
  constructor(
    private readonly actionName: string,
    private readonly tagsOf: (request: MvcRequest) => string[],
    private readonly evictor: Evictor,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const response = context.getArgByIndex<object>(1);
    const tags = this.tagsOf(context.getArgByIndex(0));
    let outcome: 'running' | 'succeeded' | 'failed' = 'running';
    let hasEnded = false;

    beforeEnd(response, () => {
      hasEnded = true;
      const status = statusOf(response);
      // A 5xx after the handler has succeeded, as when a view fails, does not undo its write.
      const isWritten = status < 400 ? outcome !== 'failed' : status >= 500 && outcome === 'succeeded';
      return isWritten ? this.evict(tags) : undefined;
    });
    onClose(response, () => void (!hasEnded && outcome === 'succeeded' && this.evict(tags)));

    const succeed = (): void => {
      outcome = statusOf(response) < 400 ? 'succeeded' : 'failed';
      // The client has gone, or the handler answered first and wrote afterwards.
      if (outcome === 'succeeded' && (hasEnded || isOver(response))) void this.evict(tags);
    };
    return next.handle().pipe(tap({ next: succeed, error: () => (outcome = 'failed') }));
  }

  /** The write has happened, so a failure is logged: an error response would invite the client to repeat it. */
  private evict(tags: string[]): MaybePromise<void> {
    const report = (error: unknown): void =>
      logger.error(
        `${this.actionName} could not evict ${JSON.stringify(tags)}, so outdated responses may be served ` +
          `until they expire. ${String(error)}`,
      );
    try {
      const evicting = this.evictor.evict(appTags(tags));
      return isPromiseLike(evicting) ? evicting.catch(report) : undefined;
    } catch (error) {
      return report(error);
    }
  }
}
