import type { PerRequest } from '../core/mvc-request.js';
import type { AuthorizationRule } from './authorization-policy.js';

/** The `authorization` group of `MvcModule`'s options. */
export interface MvcAuthorizationOptions {
  /** Rules by name, for `@Authorize('name')` and `AuthorizationService`. */
  policies?: Readonly<Record<string, AuthorizationRule>>;
  /** The rule for actions with neither `@Authorize` nor `@AllowAnonymous`; `true` asks for any user. Default false. */
  fallback?: AuthorizationRule | boolean;
  /** Where a page request with no user is redirected, with a `returnUrl`. Without it the answer is 401. */
  loginPath?: PerRequest<string>;
}
