import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import type { ApplicationConfig } from '@nestjs/core';
import {
  catchError,
  concat,
  defer,
  EMPTY,
  filter,
  finalize,
  mergeAll,
  type Observable,
  of,
  throwError,
} from 'rxjs';
import { ActionSlot } from '../core/action-context.js';
import type { ActionPlan } from '../core/action-plan.js';
import { snapshotHead } from '../platform/http/response.js';
import { surroundAppInterceptors } from '../platform/nest/action-enhancers.js';
import { actionOf } from '../platform/nest/action.registry.js';

/** A stored response that waits for the app's interceptors to finish. */
export interface PendingHit {
  /** Called with an error of theirs. Throws it again if it is a refusal. */
  noteFailure(error: unknown): void;
  /** Sends the response, or gives false if the handler has to answer after all. */
  send(): Promise<boolean>;
}

/** One request's way through the app's interceptors, shared by the cache's steps outside and inside them. */
export interface InterceptorRun {
  hit?: PendingHit;
  /** Set for the second run, after a hit could not be sent. */
  refusesHits?: boolean;
  hasFailed?: boolean;
  onFinish?: () => void;
}

/** Empty where the action has no interceptors of the app's. */
export const interceptorRunSlot = new ActionSlot<InterceptorRun>('interceptor-run');

const watchedActions = new WeakSet<ActionPlan>();

/** Every app in the process may share it, so it holds no state. */
const outerCacheInterceptor: NestInterceptor = {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const action = actionOf(context);
    // It may be in several of an action's lists. Only the outermost counts.
    if (!action || !watchedActions.has(action) || interceptorRunSlot.get(context)) return next.handle();
    const run = interceptorRunSlot.set(context, {});
    const restoreHead = snapshotHead(context.getArgByIndex(1));
    const finishHit = async (hit: PendingHit): Promise<Observable<unknown>> => {
      // An interceptor's `finalize` may still set a header in this turn.
      await Promise.resolve();
      if (await hit.send()) return of({});
      restoreHead();
      Object.assign(run, { hit: undefined, refusesHits: true });
      return runInterceptors(run, next);
    };
    return concat(
      runInterceptors(run, next),
      defer(() => (run.hit ? of(finishHit(run.hit)).pipe(mergeAll(), mergeAll()) : EMPTY)),
    );
  },
};

/** Lets the cache see what the app's interceptors do on this action, from outside all of them. */
export function watchAppInterceptors(action: ActionPlan, config: ApplicationConfig): void {
  watchedActions.add(action);
  surroundAppInterceptors(action, config, outerCacheInterceptor);
}

/** On a hit what they return is dropped, since their work is in the stored bytes already. */
function runInterceptors(run: InterceptorRun, next: CallHandler): Observable<unknown> {
  return next.handle().pipe(
    catchError((error: unknown) => {
      run.hasFailed = true;
      if (!run.hit) return throwError(() => error);
      run.hit.noteFailure(error);
      return EMPTY;
    }),
    filter(() => !run.hit),
    finalize(() => run.onFinish?.()),
  );
}
