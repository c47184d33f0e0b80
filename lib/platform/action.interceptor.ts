import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import { from, isObservable, mergeAll, type Observable } from 'rxjs';
import { actionOf } from './action.registry.js';

/** The innermost interceptor of an action whose plan has interceptors: runs those. */
export class ActionInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const interceptors = actionOf(context)?.interceptors ?? [];
    const handleFrom = (index: number): Observable<unknown> => {
      const interceptor = interceptors[index];
      if (!interceptor) return next.handle();
      const result = interceptor.intercept(context, { handle: () => handleFrom(index + 1) });
      return isObservable(result) ? result : from(result).pipe(mergeAll());
    };
    return handleFrom(0);
  }
}
