export {
  type ActionInvoker,
  createActionInvoker,
  type Invoke,
  type InvokeOptions,
} from './action-invoker.js';
export type { ActionReply } from './action-reply.js';
export { type AuthorizationContextOptions, createAuthorizationContext } from './authorization-context.js';
export { type BindingContextOptions, createBindingContext } from './binding-context.js';
export { assertInvalid, assertValid } from './model-state.assertions.js';
export {
  assertContent,
  assertJson,
  assertNotFound,
  assertPartialView,
  assertRedirect,
  assertView,
  assertXml,
} from './result.assertions.js';
export type { TestFields, TestRequest } from './test-request.js';
