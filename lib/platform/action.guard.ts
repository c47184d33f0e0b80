import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { andThen, inSequence, type MaybePromise } from '../core/maybe-promise.js';
import { actionOf } from './action.registry.js';

/** The last guard of every planned action: runs the steps of its plan. */
export class ActionGuard implements CanActivate {
  canActivate(context: ExecutionContext): MaybePromise<boolean> {
    const guards = actionOf(context)?.guards ?? [];
    return andThen(
      inSequence(guards, ({ step }) => step(context)),
      () => true,
    );
  }
}

/** A protecting decorator attaches this itself, so that a handler which no plan covers stays shut. */
export class PlanRequiredGuard implements CanActivate {
  constructor(private readonly decorator: string) {}

  canActivate(context: ExecutionContext): boolean {
    if (!actionOf(context)) throw unplannedError(context, this.decorator);
    return true;
  }
}

/** Says why a decorator cannot work on the running handler. */
export function unplannedError(context: ExecutionContext, decorator: string): Error {
  return new MvcConfigurationError(
    `${context.getClass().name}.${context.getHandler().name}`,
    context.getType() === 'http'
      ? `${decorator} needs MvcModule.forRoot() in the imports of the root module.`
      : `${decorator} works on HTTP controllers only, and this is a ${context.getType()} handler.`,
  );
}
