import { checkOptions, type OptionRule } from '../core/check-options.js';
import type { MvcAuthorizationOptions } from './authorization.options.js';
import { isLoginUrl } from './login-challenge.js';

const RULES: Record<keyof MvcAuthorizationOptions, OptionRule> = {
  policies: [
    'an object of rules by name',
    (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
  ],
  fallback: ['a rule, true or false', (value) => value === false || Boolean(value)],
  loginPath: [
    'a path such as "/login", an http(s) URL or a function of the request',
    (value) => typeof value === 'function' || isLoginUrl(value),
  ],
};

/** Stops start-up for a misspelt option, because ignoring it could leave actions unprotected. */
export function checkAuthorizationOptions(options: MvcAuthorizationOptions = {}): void {
  checkOptions('authorization', options, RULES);
}
