import { type ExecutionContext, type Type, UseGuards } from '@nestjs/common';
import { lineageOf } from '../core/lineage.js';
import { PlanRequiredGuard } from '../platform/action.guard.js';
import { actionOf } from '../platform/action.registry.js';
import type { MarkedAction } from './action-marks.js';

/** Keeps a protected handler shut where no plan checks it: without `MvcModule`, or outside HTTP. */
export class ProtectionGuard extends PlanRequiredGuard {
  private readonly attachedTo = new WeakSet<object>();
  private readonly openHandlers = new WeakMap<Type, WeakSet<object>>();

  constructor(
    decorator: string,
    private readonly isProtected: (action: MarkedAction) => boolean,
  ) {
    super(decorator);
  }

  /** A method's guard goes on its class too, since wrapping or overriding a method drops Nest's metadata. */
  readonly attach = (target: object, methodName?: string | symbol, descriptor?: PropertyDescriptor): void => {
    for (const owner of methodName === undefined ? [target] : [target.constructor, descriptor?.value]) {
      if (!owner || this.attachedTo.has(owner)) continue;
      this.attachedTo.add(owner);
      UseGuards(this)(owner);
    }
  };

  override canActivate(context: ExecutionContext): boolean {
    if (actionOf(context) || this.isOpen(context.getClass(), context.getHandler())) return true;
    return super.canActivate(context);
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
  const same = members.filter(([, { value }]) => value === handler);
  // A constructor may have bound the method, or a tracer wrapped it on the instance.
  const ownName = handler.name.replace(/^bound /, '');
  return (same.length > 0 ? same : members.filter(([name]) => name === ownName)).map(([name]) => name);
}
