import { MvcConfigurationError } from '../core/configuration.error.js';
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

/** A misspelt option is an error, because a protection that was passed over would let people in. */
export function refuseUnknownOptions(
  group: string,
  options: object | undefined,
  known: readonly string[],
): void {
  const unknown = Object.keys(options ?? {}).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new MvcConfigurationError(`${group}.${unknown}`, `there is no such option. Use ${known.join(', ')}.`);
}
