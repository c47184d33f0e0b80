export type {
  AuthorizationContext,
  AuthorizationPolicy,
  AuthorizationRule,
  AuthorizeOptions,
  PolicyReference,
} from './authorization-policy.js';
export type { MvcAuthorizationOptions } from './authorization.options.js';
export { AuthorizationService } from './authorization.service.js';
export { AllowAnonymous, Authorize } from './authorize.decorator.js';
export { isLocalUrl } from './local-url.js';
