import { Inject, Injectable, type Type } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { nonHttpHandlersIn } from '../platform/non-http-handlers.js';
import { refuseReplacedHandlers } from '../platform/replaced-handler.guard.js';
import type { MvcAuthorizationOptions } from './authorization.options.js';
import { declarationsOf } from './authorize.decorator.js';
import type { Requirement } from './requirement.js';
import { RuleResolver } from './rule.resolver.js';

const PLACE = 'authorization.fallback';

/** The rule for handlers that have neither decorator. */
@Injectable()
export class FallbackRule {
  private readonly rule: unknown;

  constructor(
    @Inject(MVC_OPTIONS) { authorization }: { authorization?: MvcAuthorizationOptions },
    private readonly resolver: RuleResolver,
    modules: ModulesContainer,
  ) {
    // An explicit `undefined` is kept, to be reported as the circular import that it may be.
    this.rule = authorization && 'fallback' in authorization ? authorization.fallback : false;
    // Here rather than in a hook, because a hybrid app's microservice may listen before any hook has run.
    if (this.rule) refuseUncheckedHandlers(modules);
  }

  /** Puts one of the controller's actions under the fallback, and gives what that asks of it. */
  cover(controller: Type): Requirement[] {
    if (this.rule === false) return [];
    refuseReplacedHandlers(controller);
    return this.resolver.resolve(this.rule === true ? {} : this.rule, PLACE, controller);
  }
}

/** The fallback promises that nothing is open by oversight, and it cannot check these handlers. */
function refuseUncheckedHandlers(modules: ModulesContainer): void {
  const unchecked = nonHttpHandlersIn(modules).find((handler) => !declarationsOf(handler));
  if (!unchecked) return;
  throw new MvcConfigurationError(
    `${unchecked.controller.name}.${unchecked.methodName}`,
    `${PLACE} cannot check a ${unchecked.transport} handler. Protect it with a guard of your own ` +
      'if it needs one, and mark it or its class @AllowAnonymous().',
  );
}
