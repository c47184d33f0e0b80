export { type AppliedChanges, applyModel, type ApplyModelOptions } from './apply-model.js';
export { ArgumentBinder } from './argument-binder.service.js';
export { BindNever, BindProperty, type BindPropertyOptions } from './bind-property.decorator.js';
export { BindDictionary, type BindDictionaryOptions } from './binders/bind-dictionary.decorator.js';
export { BindList, type BindListOptions } from './binders/bind-list.decorator.js';
export { BindModelState } from './binders/bind-model-state.decorator.js';
export {
  BindResource,
  type BindResourceOptions,
  type ResourceLoader,
} from './binders/bind-resource.decorator.js';
export { type BindingDecorator, BindWith, createBinderDecorator } from './binders/bind-with.decorator.js';
export { FromSession, type FromSessionOptions } from './binders/from-session.decorator.js';
export {
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRequest,
  FromRoute,
} from './binders/from.decorators.js';
export type { BindingContext, ModelBinder } from './binders/model-binder.js';
export type { BinderRegistration, BindOptions, MvcBindingOptions } from './binding.options.js';
export { BoundArguments } from './bound-arguments.js';
export type { BindingValues } from './input/posted-values.js';
export { ModelState } from './model-state.js';
export type { StandardSchema } from './schema/standard-schema.js';
export type { SourceName } from './sources/source-name.js';
export type { ProvidedValues, ValueProvider } from './sources/value-provider.js';
export {
  arrayOf,
  type BindingType,
  enumOf,
  Int,
  mapOf,
  setOf,
  type TypeDescriptor,
  Uuid,
} from './types/binding-type.js';
