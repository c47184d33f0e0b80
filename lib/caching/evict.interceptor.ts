import { type CallHandler, type ExecutionContext, Logger, type NestInterceptor } from '@nestjs/common';
import { Observable } from 'rxjs';
import { actionContextOf } from '../core/action-context.js';
import { isPromiseLike, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { isOver, onClose, statusOf } from '../platform/http/response.js';
import { beforeSending } from '../platform/patches/response-methods.patch.js';
import { appTags } from './keys/cache-tags.js';
import { interceptorRunSlot } from './outer-cache.interceptor.js';
import type { Evictor } from './storage/evictor.js';

const logger = new Logger('OutputCache');

/** How long a handler is followed after an interceptor has given up on it. */
const LONGEST_WRITE_MS = 600_000;

/**
 * Evicts just before the response is sent. By then the status is known and a transaction in one of the app's
 * interceptors has been committed, and the client cannot yet have asked for what it changed.
 */
export class EvictInterceptor implements NestInterceptor {
  constructor(
    private readonly actionName: string,
    private readonly tagsOf: (request: MvcRequest) => string[],
    private readonly evictor: Evictor,
    private readonly isEventStream: boolean,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const response = context.getArgByIndex<object>(1);
    const action = actionContextOf(context);
    const tags = this.tagsOf(context.getArgByIndex(0));
    let outcome: 'running' | 'succeeded' | 'failed' = 'running';
    let hasEnded = false;

    const mayHaveWritten = (): boolean => {
      if (outcome === 'failed') return false;
      const status = statusOf(response);
      // After `next()` the status is another action's, and says nothing of this one.
      if (status < 400 || action.hasPassedOn) return true;
      // A view or an interceptor that fails after the handler has succeeded does not undo its write.
      return (
        outcome === 'succeeded' && (status >= 500 || interceptorRunSlot.get(context)?.hasFailed === true)
      );
    };
    beforeSending(response, (isEnd) => {
      hasEnded = isEnd;
      return mayHaveWritten() ? this.evict(tags) : undefined;
    });
    onClose(response, () => void (!hasEnded && outcome === 'succeeded' && this.evict(tags)));

    const succeed = (): void => {
      outcome = statusOf(response) < 400 || action.hasPassedOn ? 'succeeded' : 'failed';
      // The client has gone, or the handler answered first and wrote afterwards.
      if (outcome === 'succeeded' && (hasEnded || isOver(response))) void this.evict(tags);
    };

    return new Observable((subscriber) => {
      let hasAnswered = false;
      let afterCancel: (() => void) | undefined;
      const settle = (tell: () => void): void => {
        hasAnswered = true;
        (afterCancel ?? tell)();
      };
      const handling = next.handle().subscribe({
        next: (value) => settle(() => (succeed(), subscriber.next(value))),
        error: (error: unknown) => settle(() => ((outcome = 'failed'), subscriber.error(error))),
        complete: () => settle(() => subscriber.complete()),
      });
      return () => {
        if (hasAnswered || this.isEventStream) return handling.unsubscribe();
        // A timeout has given up on the handler, which goes on. Even if it then fails it may have written, as when
        // it sets a header on the response that has been sent.
        afterCancel = () => {
          clearTimeout(timer);
          handling.unsubscribe();
          void this.evict(tags);
        };
        const timer = setTimeout(afterCancel, LONGEST_WRITE_MS).unref();
      };
    });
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
