export { type AppliedChanges, applyModel, type ApplyModelOptions } from './arguments/apply-model.js';
export { ArgumentBinder } from './arguments/argument-binder.service.js';
export { BindDictionary, type BindDictionaryOptions } from './decorators/bind-dictionary.decorator.js';
export { BindList, type BindListOptions } from './decorators/bind-list.decorator.js';
export { BindModelState } from './decorators/bind-model-state.decorator.js';
export {
  BindResource,
  type BindResourceOptions,
  type ResourceLoader,
} from './decorators/bind-resource.decorator.js';
export { type BindingDecorator, BindWith, createBinderDecorator } from './decorators/bind-with.decorator.js';
export { FromSession, type FromSessionOptions } from './decorators/from-session.decorator.js';
export {
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRequest,
  FromRoute,
} from './decorators/from.decorators.js';
export type { BindingProblem, MessageFunction, MessageProvider } from './contracts/binding-problem.js';
export type { BindingContext, BindingValues, ModelBinder } from './contracts/model-binder.js';
export type { BinderRegistration, BindOptions, MvcBindingOptions } from './contracts/binding.options.js';
export { BoundArguments } from './arguments/bound-arguments.js';
export { ModelState } from './contracts/model-state.js';
export type {
  StandardSchema,
  StandardSchemaIssue,
  StandardSchemaResult,
} from './contracts/standard-schema.js';
export type { ProvidedValues, ValueProvider } from './contracts/value-provider.js';
export { BindXDocument, type BindXDocumentOptions } from './decorators/bind-x-document.decorator.js';
