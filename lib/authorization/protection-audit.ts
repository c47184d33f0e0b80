import {
  Catch,
  type ExceptionFilter,
  Injectable,
  Logger,
  type OnModuleInit,
  type Type,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { guardsOn } from '../platform/nest/action-enhancers.js';
import { isRouteMethod } from '../platform/nest/action.registry.js';
import {
  classesIn,
  FIELD_RESOLVER,
  guardsFieldResolvers,
  methodsOf,
} from '../platform/nest/non-http-handlers.js';
import { ProtectionGuard } from './protection.guard.js';

class NeverThrown {}

const audited = new WeakSet<ModulesContainer>();

/**
 * Looks at start-up for protected methods on which Nest runs no guard. It is also a filter that catches nothing,
 * because Nest makes a class's filters even in an app that lacks `MvcModule`.
 */
@Injectable()
@Catch(NeverThrown)
export class ProtectionAudit implements OnModuleInit, ExceptionFilter {
  constructor(private readonly modules: ModulesContainer) {}

  catch(): void {
    // Never called.
  }

  onModuleInit(): void {
    if (audited.has(this.modules)) return;
    for (const type of classesIn(this.modules)) {
      for (const guard of guardsOn(type)) if (guard instanceof ProtectionGuard) this.audit(type, guard);
    }
    audited.add(this.modules);
  }

  private audit(type: Type, guard: ProtectionGuard): void {
    for (const one of methodsOf(type).filter(guard.isProtected)) {
      const place = `${type.name}.${one.methodName}`;
      if (one.transport === FIELD_RESOLVER && !guardsFieldResolvers(this.modules)) {
        throw new MvcConfigurationError(
          place,
          `${guard.declaration} works on HTTP controllers only, and Nest runs no guards on a GraphQL field ` +
            "resolver, so it would be open to anyone. Protect it with a guard of your own and fieldResolverEnhancers: ['guards'].",
        );
      }
      // Only a warning, because another package, such as a message queue's, may run guards on this method. Our guard
      // then refuses each call.
      if (!one.transport && !isRouteMethod(one.method) && guardsOn(one.method).includes(guard))
        new Logger('MvcModule').warn(
          `${place}: ${guard.declaration} checks no call of a method that has no route.`,
        );
    }
  }
}

/** A decorator that adds the guard, so that a handler is refused wherever its protection would not be checked. */
export function failingClosed(guard: ProtectionGuard): ClassDecorator & MethodDecorator {
  const attachedTo = new WeakSet<object>();
  return (target: object, methodName?: string | symbol, descriptor?: PropertyDescriptor): void => {
    // A method's guard goes on its class too, since wrapping or overriding a method drops Nest's metadata.
    const [type, method] =
      methodName === undefined ? [target] : [target.constructor, descriptor?.value as object];
    for (const owner of [type, method] as (Parameters<ClassDecorator>[0] | undefined)[]) {
      if (!owner || attachedTo.has(owner)) continue;
      attachedTo.add(owner);
      UseGuards(guard)(owner);
      if (owner === type) UseFilters(ProtectionAudit)(owner);
    }
  };
}
