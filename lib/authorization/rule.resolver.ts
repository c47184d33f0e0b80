import { inspect } from 'node:util';
import { Inject, Injectable, type OnModuleInit, type Type } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { andThen } from '../core/maybe-promise.js';
import { isPlainObject } from '../core/plain-object.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { ProviderLocator, type ProviderSource } from '../platform/nest/provider.locator.js';
import type { AuthorizationPolicy } from './authorization-policy.js';
import type { MvcAuthorizationOptions } from './authorization.options.js';
import type { Requirement } from './requirement.js';
import { CIRCULAR_IMPORT, requirementFrom } from './rule-options.js';

/** Turns what an app wrote as a rule into requirements, or says what is wrong with it. */
@Injectable()
export class RuleResolver implements OnModuleInit {
  private readonly policies: NonNullable<MvcAuthorizationOptions['policies']>;

  constructor(
    @Inject(MVC_OPTIONS) options: { authorization?: MvcAuthorizationOptions },
    private readonly providers: ProviderLocator,
  ) {
    this.policies = options.authorization?.policies ?? {};
  }

  /** A named rule that only `AuthorizationService` uses would otherwise fail on some later request. */
  onModuleInit(): void {
    for (const name of Object.keys(this.policies)) this.resolve(name, 'authorization.policies');
  }

  /** `via` holds the names that led here. */
  resolve(rule: unknown, place: string, controller?: Type, via: readonly string[] = []): Requirement[] {
    if (typeof rule === 'string') return this.resolveName(rule, place, controller, via);
    if (typeof rule === 'function' || isPolicy(rule)) {
      return [policyRequirement(this.sourceOf(rule, place, controller), place)];
    }
    if (rule === undefined) throw new MvcConfigurationError(place, `the policy ${CIRCULAR_IMPORT}`);
    if (!isPlainObject(rule)) {
      throw new MvcConfigurationError(
        place,
        `give a policy, its name or { roles, users, policy, denyAs }, not ${inspect(rule, { depth: 0 })}.`,
      );
    }
    const own = requirementFrom(rule, place);
    if (!('policy' in rule)) return [own];
    const nested = this.resolve(rule.policy, place, controller, via).map((one) => ({
      ...one,
      denyAs: own.denyAs ?? one.denyAs,
    }));
    return own.roles || own.users ? [own, ...nested] : nested;
  }

  private resolveName(
    name: string,
    place: string,
    controller: Type | undefined,
    via: readonly string[],
  ): Requirement[] {
    if (!Object.hasOwn(this.policies, name)) {
      throw new MvcConfigurationError(
        place,
        `there is no policy named "${name}". Add it to authorization.policies, or use { roles } for a role.`,
      );
    }
    if (via.includes(name)) throw new MvcConfigurationError(place, `the policy "${name}" refers to itself.`);
    return this.resolve(this.policies[name], `${place}, policy "${name}"`, controller, [...via, name]);
  }

  private sourceOf(policy: object, place: string, controller?: Type): ProviderSource<unknown> {
    if (typeof policy !== 'function') return () => policy;
    if (isClass(policy)) return this.providers.require(policy, place, controller);
    const instance = { authorize: policy };
    return () => instance;
  }
}

function policyRequirement(source: ProviderSource<unknown>, place: string): Requirement {
  return {
    permits: (context, scope) =>
      andThen(source(scope), (policy) => {
        if (!isPolicy(policy)) throw new MvcConfigurationError(place, 'the policy has no authorize method.');
        return andThen(policy.authorize(context), (verdict: unknown) => verdict === true);
      }),
  };
}

function isPolicy(value: unknown): value is AuthorizationPolicy {
  return typeof (value as Partial<AuthorizationPolicy> | null | undefined)?.authorize === 'function';
}

/**
 * Tells a class from a policy function: a class's `prototype` is read-only. A class that was compiled to a function is
 * recognised by its `authorize` method.
 */
function isClass(type: { prototype?: unknown }): boolean {
  return Object.getOwnPropertyDescriptor(type, 'prototype')?.writable === false || isPolicy(type.prototype);
}
