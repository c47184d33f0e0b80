import { type ExecutionContext, type Type, UseGuards } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { PlanRequiredGuard } from './action.guard.js';
import { actionOf, registrySlot } from './action.registry.js';

/** A request-scoped controller that replaces a method on each instance loses all of that method's guards. */
class ReplacedHandlerGuard extends PlanRequiredGuard {
  override canActivate(context: ExecutionContext): boolean {
    const isOurRoute = context.getType() === 'http' && registrySlot.get(context.getArgByIndex(0));
    if (!isOurRoute || actionOf(context)) return true;
    throw new MvcConfigurationError(
      `${context.getClass().name}.${context.getHandler().name}`,
      'the controller replaces this method for each request, which drops its guards. Do not bind it there.',
    );
  }
}

const guard = new ReplacedHandlerGuard('MvcModule');
const guarded = new WeakSet<Type>();

/** For protection that no decorator stands behind. A class's guards outlast whatever happens to a method. */
export function refuseReplacedHandlers(controller: Type): void {
  if (guarded.has(controller)) return;
  guarded.add(controller);
  UseGuards(guard)(controller);
}
