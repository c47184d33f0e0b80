import type { ExecutionContext, Type } from '@nestjs/common';
import type { MarkedAction } from '../core/action-marks.js';
import { lineageOf } from '../core/lineage.js';
import { PlanCheckGuard, unplannedError } from '../platform/nest/action.guard.js';
import { actionOf, declaredMethodOf } from '../platform/nest/action.registry.js';

/** Keeps a protected handler shut where no plan checks it: without `MvcModule`, outside HTTP, or under a wrapper. */
export class ProtectionGuard extends PlanCheckGuard {
  private readonly openHandlers = new WeakMap<Type, WeakSet<object>>();

  constructor(
    readonly declaration: string,
    readonly isProtected: (action: MarkedAction) => boolean,
  ) {
    super();
  }

  override canActivate(context: ExecutionContext): boolean {
    if (actionOf(context)) return super.canActivate(context);
    if (this.isOpen(context.getClass(), context.getHandler())) return true;
    throw unplannedError(context, this.declaration);
  }

  private isOpen(controller: Type, handler: { name: string }): boolean {
    const known = this.openHandlers.get(controller) ?? new WeakSet();
    if (known.has(handler)) return true;
    const names = methodNamesOf(controller, handler);
    if (names.length === 0 || names.some((methodName) => this.isProtected({ controller, methodName }))) {
      return false;
    }
    this.openHandlers.set(controller, known.add(handler));
    return true;
  }
}

/** Nest gives a guard the function alone, and a wrapper's own name may be anything. */
function methodNamesOf(controller: Type, handler: { name: string }): string[] {
  const members = lineageOf(controller.prototype as object).flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)),
  );
  const method = declaredMethodOf(handler) ?? handler;
  const same = members.filter(([, { value }]) => value === method);
  // A constructor may have bound the method, or a tracer wrapped it on the instance.
  const ownName = handler.name.replace(/^bound /, '');
  return (same.length > 0 ? same : members.filter(([name]) => name === ownName)).map(([name]) => name);
}
