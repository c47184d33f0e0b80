import { HttpException, HttpStatus, type NestInterceptor } from '@nestjs/common';
import { catchError, of, throwError } from 'rxjs';
import { ActionSlot } from '../core/action-context.js';

/** Set once the cache has decided to answer a request. */
export const hitSlot = new ActionSlot<true>('cache-hit');

/**
 * On a hit the app's interceptors get a stand-in for the handler's value. Their work is in the stored bytes
 * already, so one that trips over the stand-in must not turn the hit into a 500. A refusal still counts.
 */
export const hitRescue: NestInterceptor = {
  intercept: (context, next) =>
    next.handle().pipe(
      catchError((error: unknown) => {
        const isHit = context.getType() === 'http' && hitSlot.get(context);
        const isRefusal =
          error instanceof HttpException && error.getStatus() < HttpStatus.INTERNAL_SERVER_ERROR;
        return isHit && !isRefusal ? of({}) : throwError(() => error);
      }),
    ),
};
