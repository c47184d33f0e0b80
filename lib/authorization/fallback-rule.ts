import { type ExecutionContext, Inject, Injectable, type Type } from '@nestjs/common';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { classesIn, methodsOf } from '../platform/nest/non-http-handlers.js';
import type { MvcAuthorizationOptions } from './authorization.options.js';
import { declarationsOf } from './authorize.decorator.js';
import { ProtectionGuard } from './protection.guard.js';
import type { Requirement } from './requirement.js';
import { RuleResolver } from './rule.resolver.js';

const PLACE = 'authorization.fallback';

/** A global guard that refuses unchecked requests to actions under the fallback, which have no decorator to add one. */
class FallbackGuard extends ProtectionGuard {
  readonly controllers = new Set<Type>();

  constructor() {
    super(PLACE, (action) => !declarationsOf(action));
  }

  override canActivate(context: ExecutionContext): boolean {
    return (
      context.getType() !== 'http' || !this.controllers.has(context.getClass()) || super.canActivate(context)
    );
  }
}

/** The rule for handlers that have neither decorator. */
@Injectable()
export class FallbackRule {
  private readonly rule: unknown;
  private readonly guard = new FallbackGuard();

  constructor(
    @Inject(MVC_OPTIONS) { authorization }: { authorization?: MvcAuthorizationOptions },
    private readonly resolver: RuleResolver,
    modules: ModulesContainer,
    config: ApplicationConfig,
  ) {
    // An explicit `undefined` is kept, to be reported as the circular import that it may be.
    this.rule = authorization && 'fallback' in authorization ? authorization.fallback : false;
    if (!this.rule) return;
    // Here rather than in a hook, because a hybrid app's microservice may listen before any hook has run.
    refuseUncheckedHandlers(modules);
    config.addGlobalGuard(this.guard);
  }

  /** Records that the controller has an action under the fallback, and gives the fallback's requirements. */
  cover(controller: Type): Requirement[] {
    if (this.rule === false) return [];
    this.guard.controllers.add(controller);
    return this.resolver.resolve(this.rule === true ? {} : this.rule, PLACE, controller);
  }
}

/** Stops start-up for a non-HTTP handler with neither decorator. The fallback cannot check it, so it would be open. */
function refuseUncheckedHandlers(modules: ModulesContainer): void {
  const unchecked = classesIn(modules)
    .flatMap(methodsOf)
    .find((one) => one.transport && !declarationsOf(one));
  if (!unchecked) return;
  throw new MvcConfigurationError(
    `${unchecked.controller.name}.${unchecked.methodName}`,
    `${PLACE} cannot check a ${unchecked.transport} handler. Protect it with a guard of your own ` +
      'if it needs one, and mark it or its class @AllowAnonymous().',
  );
}
