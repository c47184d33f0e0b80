import { Inject, Injectable } from '@nestjs/common';
import { ArgumentBinder } from '../binding/arguments/argument-binder.service.js';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import { boundValuesSlot } from '../binding/arguments/bound-arguments.js';
import type { ActionPlan, ActionPlanner, GuardStep } from '../core/action-plan.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { andThen, inSequence } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { AjaxOptions } from '../core/negotiation.js';
import { type MvcUserOptions, type Principal, principalOf } from '../core/principal.js';
import { ActionSlot } from '../core/action-context.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import type { MvcAuthorizationOptions } from './authorization.options.js';
import { declarationsOf } from './authorize.decorator.js';
import { FallbackRule } from './fallback-rule.js';
import { LoginChallenge } from './login-challenge.js';
import { checkAuthorizationOptions } from './options-check.js';
import { denialFor, enforcePolicy } from './policy-check.js';
import { admits, type Requirement } from './requirement.js';
import { RuleResolver } from './rule.resolver.js';

type Options = MvcUserOptions & AjaxOptions & { authorization?: MvcAuthorizationOptions };

const admittedUser = new ActionSlot<Principal>('admitted-user');

/** Checks who is calling before an action's arguments are bound, and its policies afterwards. */
@Injectable()
export class AuthorizationPlanner implements ActionPlanner {
  private readonly challenge: LoginChallenge;

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: Options,
    private readonly resolver: RuleResolver,
    private readonly fallback: FallbackRule,
    private readonly binding: BindingPlanner,
    private readonly binder: ArgumentBinder,
  ) {
    checkAuthorizationOptions(options.authorization);
    this.challenge = new LoginChallenge(options.authorization?.loginPath, options);
  }

  plan(action: ActionPlan): void {
    const requirements = this.requirementsOf(action);
    if (requirements.length === 0) return;
    action.addGuard('admit', this.admitStep(requirements.filter(({ roles, users }) => roles ?? users)));
    const policies = requirements.filter(({ permits }) => permits);
    if (policies.length === 0) return;
    action.addGuard('permit', this.permitStep(action, policies));
    this.binder.allowResolving(action);
  }

  /** What an action asks of its callers, in the order of checking. Empty if it is open. */
  requirementsOf(action: ActionPlan): Requirement[] {
    const requirements = this.declaredFor(action) ?? this.fallback.cover(action.controller);
    // A rule that has only `denyAs` sets the default status for the action's other rules.
    const usual = requirements.findLast((one) => one.denyAs && !(one.roles ?? one.users ?? one.permits));
    // Rules with `denyAs: 404` go first, or another rule's 403 would reveal that the resource exists.
    return requirements
      .map((one) => ({ ...one, denyAs: one.denyAs ?? usual?.denyAs }))
      .sort((a, b) => Number(b.denyAs === 404) - Number(a.denyAs === 404));
  }

  private declaredFor(action: ActionPlan): Requirement[] | undefined {
    const place = `${action.name} (@Authorize)`;
    return declarationsOf(action)?.flatMap((rules) => {
      if (rules.length > 1)
        throw new MvcConfigurationError(place, 'give one rule, and stack decorators for more.');
      return this.resolver.resolve(rules.length === 0 ? {} : rules[0], place, action.controller);
    });
  }

  private admitStep(requirements: readonly Requirement[]): GuardStep {
    return (context) => {
      const request = context.getArgByIndex<MvcRequest>(0);
      const user = principalOf(request, this.options);
      if (!user) throw this.challenge.exceptionFor(request, context.getArgByIndex(1));
      const unmet = requirements.find((requirement) => !admits(requirement, user));
      if (unmet) throw denialFor(unmet);
      admittedUser.set(request, user);
    };
  }

  private permitStep(action: ActionPlan, policies: readonly Requirement[]): GuardStep {
    const { resources } = this.binding.bindingOf(action);
    const resourceIndex = resources.length === 1 ? resources[0]?.index : undefined;
    return (execution) => {
      const request = execution.getArgByIndex<MvcRequest>(0);
      return andThen(this.binder.argumentsOf(action, execution), (args) => {
        const user = admittedUser.get(request) as Principal;
        const resource =
          resourceIndex === undefined ? undefined : boundValuesSlot.get(request)?.[resourceIndex];
        const context = { user, args, resource, request };
        return inSequence(policies, (policy) => enforcePolicy(policy, context));
      });
    };
  }
}
