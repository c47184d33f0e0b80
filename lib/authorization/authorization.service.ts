import { Inject, Injectable } from '@nestjs/common';
import { BoundArguments } from '../binding/arguments/bound-arguments.js';
import { ModelState } from '../binding/contracts/model-state.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { type MvcUserOptions, type Principal, principalOf, toPrincipal } from '../core/principal.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import type { AuthorizationContext, AuthorizationRule } from './authorization-policy.js';
import { admits } from './requirement.js';
import { RuleResolver } from './rule.resolver.js';

const PLACE = 'AuthorizationService.authorize';

/** Runs the rules of `@Authorize` from inside a handler or a service. */
@Injectable()
export class AuthorizationService {
  /** @internal */
  constructor(
    @Inject(MVC_OPTIONS) private readonly options: MvcUserOptions,
    private readonly resolver: RuleResolver,
  ) {}

  /** Who is calling, as `@Authorize` sees it. */
  userOf(request: MvcRequest): Principal | undefined {
    return principalOf(request, this.options);
  }

  /**
   * Whether the user meets the rule for this resource; never, if there is no user. It rejects if the policy
   * throws. Pass the request for a policy that reads it or that is request-scoped.
   */
  async authorize(
    user: Principal | null | undefined,
    resource: unknown,
    policy: AuthorizationRule,
    request?: MvcRequest,
  ): Promise<boolean> {
    const requirements = this.resolver.resolve(policy, PLACE);
    const principal = asPrincipal(user);
    if (!principal || !requirements.every((requirement) => admits(requirement, principal))) return false;

    const context = contextFor(principal, resource, request);
    const scope = request ?? ({} as MvcRequest);
    for (const { permits } of requirements) {
      if (permits && !(await permits(context, scope))) return false;
    }
    return true;
  }
}

/** Apps often pass `request.user`, whose id may be its `sub`. A user that has a usable `id` is returned unchanged. */
function asPrincipal(user: Principal | null | undefined): Principal | undefined {
  const read = toPrincipal(user);
  return read && user?.id === read.id ? user : read;
}

/** The resource is also the one argument, so that `args.get(Order)` serves here as it does in `@Authorize`. */
function contextFor(user: Principal, resource: unknown, request?: MvcRequest): AuthorizationContext {
  const entry = { name: 'resource', type: undefined, value: resource };
  const context = { user, resource, args: new BoundArguments(PLACE, [entry], new ModelState()) };
  if (request) return { ...context, request };
  return Object.defineProperty(context as AuthorizationContext, 'request', {
    get(): never {
      throw new MvcConfigurationError(
        PLACE,
        'the policy reads the request, so pass it as the fourth argument.',
      );
    },
  });
}
