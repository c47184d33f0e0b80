import type { Abstract, Type } from '@nestjs/common';
import type { BoundArguments } from '../binding/arguments/bound-arguments.js';
import type { MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { Principal } from '../core/principal.js';

/** What a policy decides on. `User` names the other properties that your login guard gives `request.user`. */
export interface AuthorizationContext<Resource = unknown, User = unknown> {
  /** The caller. A policy never runs without one. */
  readonly user: Principal & User;
  /** The very objects that the handler gets. Under `AuthorizationService`, the resource alone. */
  readonly args: BoundArguments;
  /** The action's one `@BindResource` argument, or what `AuthorizationService` was given. Else undefined. */
  readonly resource: Resource;
  /** The platform's request. Decide on `args`: what is read from here is neither converted nor validated. */
  readonly request: MvcRequest;
}

/** Decides whether a user may go on. It is an ordinary provider, in any module and any scope. */
export interface AuthorizationPolicy<Resource = unknown, User = unknown> {
  /** Only `true` permits. */
  authorize(context: AuthorizationContext<Resource, User>): MaybePromise<boolean>;
}

/** A policy: its provider's class, its name in `authorization.policies`, an instance or a plain function. */
export type PolicyReference<User = unknown> =
  | Type<AuthorizationPolicy<unknown, User>>
  | Abstract<AuthorizationPolicy<unknown, User>>
  | string
  | AuthorizationPolicy<unknown, User>
  | AuthorizationPolicy<unknown, User>['authorize'];

/** Options of `@Authorize`. The user must be signed in, and meet every one that is given. */
export interface AuthorizeOptions<User = unknown> {
  /** The user needs any one of these roles. */
  roles?: string | readonly string[];
  /** The user's id must be one of these. `7` and `'7'` are different ids. */
  users?: readonly Principal['id'][];
  /** Runs once the arguments are bound and validated. */
  policy?: PolicyReference<User>;
  /** The status of a denial. 404 is the same answer as for a resource that does not exist. Default 403. */
  denyAs?: 403 | 404;
}

/** Whatever `@Authorize` takes. */
export type AuthorizationRule<User = unknown> = PolicyReference<User> | AuthorizeOptions<User>;
