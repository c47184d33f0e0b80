import type { AuthorizationContext } from '../authorization/authorization-policy.js';
import { type ArgumentEntry, BoundArguments } from '../binding/arguments/bound-arguments.js';
import { ModelState } from '../binding/contracts/model-state.js';
import { type Principal, toPrincipal } from '../core/principal.js';
import { stubRequest } from './stub-request.js';
import type { TestRequest } from './test-request.js';

const PLACE = 'createAuthorizationContext';

/** The caller, the arguments and the request that a policy is to decide on. */
export interface AuthorizationContextOptions<Resource = unknown, User = object> extends TestRequest {
  /** Read as `request.user` is by default. */
  user: User & object;
  /** By name, or a list where the policy finds them by class or position. `args.resolve` gives them as they are. */
  args?: readonly unknown[] | Readonly<Record<string, unknown>>;
  /** What `@BindResource` would have loaded. `args.get` finds it by its class too. */
  resource?: Resource;
  /** By default a valid one. */
  modelState?: ModelState;
}

/**
 * A context for calling a policy's `authorize` without an app.
 *
 * @example
 * ```ts
 * const isOwner = ({ user, resource }: AuthorizationContext<{ ownerId: number }>) => resource.ownerId === user.id;
 *
 * isOwner(createAuthorizationContext({ user: { id: 2 }, resource: { ownerId: 1 } })); // false
 * ```
 */
export function createAuthorizationContext<Resource = unknown, User = object>(
  options: AuthorizationContextOptions<Resource, User>,
): AuthorizationContext<Resource, User> {
  const { args = {}, resource, modelState = new ModelState() } = options;
  const user = toPrincipal(options.user);
  if (!user) throw new TypeError(`${PLACE}: give a user with an id, since a policy never runs without one.`);
  const entries = Object.entries(args).map(([name, value], index): ArgumentEntry => ({
    index,
    name: Array.isArray(args) ? undefined : name,
    type: undefined,
    value,
  }));
  if (resource !== undefined && !entries.some(({ value }) => value === resource))
    entries.push({ name: undefined, type: undefined, value: resource });
  return {
    user: user as Principal & User,
    args: new BoundArguments(PLACE, entries, modelState),
    resource: resource as Resource,
    request: stubRequest(options),
  };
}
