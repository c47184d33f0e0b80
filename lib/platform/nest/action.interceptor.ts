import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { from, isObservable, mergeAll, type Observable } from 'rxjs';
import type { ActionPlan } from '../../core/action-plan.js';
import { replaceSome } from '../../core/replace-some.js';
import { actionOf } from './action.registry.js';

/** The innermost interceptor of an action: runs its plan's interceptors, and inside those its `onReturn`. */
export class ActionInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const action = actionOf(context);
    return action ? handleFrom(0, action, context, next) : next.handle();
  }
}

function handleFrom(
  index: number,
  action: ActionPlan,
  context: ExecutionContext,
  next: CallHandler,
): Observable<unknown> {
  const { interceptors, onReturn } = action;
  const interceptor = interceptors[index];
  if (!interceptor) {
    if (!onReturn) return next.handle();
    return replaceSome(next.handle(), (value) =>
      onReturn(value, context.getArgByIndex(0), context.getArgByIndex(1)),
    );
  }
  const result = interceptor.intercept(context, {
    handle: () => handleFrom(index + 1, action, context, next),
  });
  return isObservable(result) ? result : from(result).pipe(mergeAll());
}
