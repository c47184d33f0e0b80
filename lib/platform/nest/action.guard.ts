import type { CanActivate, ExecutionContext } from '@nestjs/common';
import { GUARDS_METADATA } from '@nestjs/common/constants.js';
import { ActionSlot } from '../../core/action-context.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { andThen, inSequence, type MaybePromise } from '../../core/maybe-promise.js';
import { enhancersOn } from '../patches/enhancer-lists.patch.js';
import { actionOf, declaredMethodOf } from './action.registry.js';

// Not `instanceof`, since an app may load both builds.
const ROLE = Symbol.for('nestjs-mvc-kit:guard-role');

const hasBeenChecked = new ActionSlot<true>('guard-checked');

export const LOST_METADATA =
  'something has replaced this method with a function that lacks its metadata, so Nest would run it without its ' +
  'guards and interceptors. Have the wrapper copy the metadata, and do not bind the method for each request.';

/** The last guard of every planned action: runs the steps of its plan. */
export class ActionGuard implements CanActivate {
  readonly [ROLE] = 'action';

  canActivate(context: ExecutionContext): MaybePromise<boolean> {
    const guards = actionOf(context)?.guards ?? [];
    return andThen(
      inSequence(guards, ({ step }) => step(context)),
      () => true,
    );
  }
}

/**
 * Refuses a request to a planned action if its plan is not going to run. It goes on the controller or the app,
 * where it outlasts whatever happens to the method.
 */
export class PlanCheckGuard implements CanActivate {
  readonly [ROLE] = 'check';

  canActivate(context: ExecutionContext): boolean {
    const action = actionOf(context);
    if (!action || !action.hasDeclaredSteps || hasBeenChecked.get(context)) return true;
    const guards = enhancersOn(GUARDS_METADATA, context.getHandler());
    const isInPlace =
      action.guards.length > 0
        ? guards.some((guard) => roleOf(guard) === 'action')
        : declaredMethodOf(context.getHandler()) !== undefined;
    if (!isInPlace) throw new MvcConfigurationError(action.name, LOST_METADATA);
    return hasBeenChecked.set(context, true);
  }
}

export function isOurGuard(guard: object): boolean {
  return roleOf(guard) !== undefined;
}

function roleOf(guard: object | undefined): string | undefined {
  return (guard as { [ROLE]?: string } | undefined)?.[ROLE];
}

/** Says why a decorator cannot work on the running handler. */
export function unplannedError(context: ExecutionContext, decorator: string): Error {
  const place = actionOf(context)?.name ?? `${context.getClass().name}.${context.getHandler().name}`;
  return new MvcConfigurationError(place, causeOf(context, decorator));
}

function causeOf(context: ExecutionContext, decorator: string): string {
  if (context.getType() !== 'http')
    return `${decorator} works on HTTP controllers only, and this is a ${context.getType()} handler.`;
  if (actionOf(context)) return LOST_METADATA;
  return `${decorator} needs MvcModule.forRoot() in the imports of the root module.`;
}
