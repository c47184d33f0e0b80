import type { MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { Principal } from '../core/principal.js';
import type { AuthorizationContext } from './authorization-policy.js';

/** One rule, checked for mistakes and with its policy found. */
export interface Requirement {
  readonly roles?: ReadonlySet<unknown>;
  readonly users?: ReadonlySet<unknown>;
  /** `scope` is the request whose DI context a scoped policy joins. */
  readonly permits?: (context: AuthorizationContext, scope: MvcRequest) => MaybePromise<boolean>;
  readonly denyAs?: 403 | 404;
}

/** The part of a requirement that needs no arguments. */
export function admits({ roles, users }: Requirement, user: Principal): boolean {
  if (users && !users.has(user.id)) return false;
  return !roles || (Array.isArray(user.roles) ? user.roles : [user.roles]).some((role) => roles.has(role));
}
