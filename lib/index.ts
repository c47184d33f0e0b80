// The module
export { MvcConfigurationError } from './core/configuration.error.js';
export type { MvcLimitsOptions } from './core/limits.js';
export type { MaybePromise } from './core/maybe-promise.js';
export type { MvcRequest, PerRequest, RequestCallback } from './core/mvc-request.js';
export type { MvcUserOptions, Principal } from './core/principal.js';
export { MvcModule } from './mvc.module.js';
export type { MvcAsyncOptions, MvcOptions, MvcOptionsFactory } from './mvc.options.js';

// Binding
export { type AppliedChanges, applyModel, type ApplyModelOptions } from './binding/apply-model.js';
export { ArgumentBinder } from './binding/argument-binder.service.js';
export { BindNever, BindProperty, type BindPropertyOptions } from './binding/bind-property.decorator.js';
export { BindDictionary, type BindDictionaryOptions } from './binding/binders/bind-dictionary.decorator.js';
export { BindList, type BindListOptions } from './binding/binders/bind-list.decorator.js';
export { BindModelState } from './binding/binders/bind-model-state.decorator.js';
export {
  BindResource,
  type BindResourceOptions,
  type ResourceLoader,
} from './binding/binders/bind-resource.decorator.js';
export {
  type BindingDecorator,
  BindWith,
  createBinderDecorator,
} from './binding/binders/bind-with.decorator.js';
export { FromSession, type FromSessionOptions } from './binding/binders/from-session.decorator.js';
export {
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRequest,
  FromRoute,
} from './binding/binders/from.decorators.js';
export type { BindingContext, ModelBinder } from './binding/binders/model-binder.js';
export type { BinderRegistration, BindOptions, MvcBindingOptions } from './binding/binding.options.js';
export { BoundArguments } from './binding/bound-arguments.js';
export type { BindingValues } from './binding/input/posted-values.js';
export { ModelState } from './binding/model-state.js';
export type { StandardSchema } from './binding/schema/standard-schema.js';
export type { SourceName } from './binding/sources/source-name.js';
export type { ProvidedValues, ValueProvider } from './binding/sources/value-provider.js';
export {
  arrayOf,
  type BindingType,
  enumOf,
  Int,
  mapOf,
  setOf,
  type TypeDescriptor,
  Uuid,
} from './binding/types/binding-type.js';
export { FormFile } from './platform/body/form-file.js';

// XML
export { XDocument } from './xml/x-document.js';
export { XElement, type XNode } from './xml/x-element.js';
export type { XAttribute, XInstruction, XText } from './xml/x-node.js';
export { XmlParseError, XmlWriteError } from './xml/xml.errors.js';
export type { MvcXmlOptions, XmlFormatOptions, XmlParseOptions } from './xml/xml.options.js';
export { BindXDocument, type BindXDocumentOptions } from './binding/xml/bind-x-document.decorator.js';
export {
  XmlArray,
  type XmlArrayOptions,
  XmlAttribute,
  XmlElement,
  type XmlNameOptions,
  XmlRoot,
  XmlText,
} from './binding/xml/xml.decorators.js';

// Grids
export { toDataSourceResult, toTreeDataSourceResult } from './data-source/array/to-data-source-result.js';
export { BindDataSourceRequest } from './data-source/bind-data-source-request.decorator.js';
export type {
  BindDataSourceRequestOptions,
  DataSourceFields,
  DataSourceFormat,
  MvcDataSourceOptions,
} from './data-source/data-source.options.js';
export { DataSourceRequest, type DataSourceRequestInit } from './data-source/request/data-source-request.js';
export type {
  AggregateDescriptor,
  AggregateFunction,
  CompositeFilterDescriptor,
  FilterDescriptor,
  FilterOperator,
  FilterValue,
  GroupDescriptor,
  SortDescriptor,
  SortDirection,
} from './data-source/request/descriptors.js';
export type {
  CoreGroup,
  DataSourceErrors,
  DataSourceResult,
  MvcAggregateResult,
  MvcCamelGroup,
  MvcGroup,
  TreeDataSourceResult,
} from './data-source/result/result.js';
export type {
  DataSourceResultOptions,
  TreeDataSourceResultOptions,
} from './data-source/result/result.options.js';
export type {
  SqlColumn,
  SqlDialectName,
  SqlEngine,
  SqlPage,
  SqlRecord,
} from './data-source/sql/sql-engine.js';
export { Sql } from './data-source/sql/sql.js';
export {
  toSqlDataSourceResult,
  toSqlTreeDataSourceResult,
} from './data-source/sql/to-sql-data-source-result.js';

// Authorization and signed requests
export type {
  AuthorizationContext,
  AuthorizationPolicy,
  AuthorizationRule,
  AuthorizeOptions,
  PolicyReference,
} from './authorization/authorization-policy.js';
export type { MvcAuthorizationOptions } from './authorization/authorization.options.js';
export { AuthorizationService } from './authorization/authorization.service.js';
export { AllowAnonymous, Authorize } from './authorization/authorize.decorator.js';
export { isLocalUrl } from './authorization/local-url.js';
export { RequireSignature } from './signatures/require-signature.decorator.js';
export type { MvcSignaturesOptions, SignatureConsumer } from './signatures/signatures.options.js';

// Results and selectors
export { AcceptAjax, type AcceptAjaxOptions } from './results/ajax/accept-ajax.decorator.js';
export { AjaxOnly, type AjaxOnlyOptions } from './results/ajax/ajax-only.decorator.js';
export { applyWhen } from './results/apply-when.js';
export { actionResultOf } from './results/result.resolver.js';
export type { MvcViewsOptions } from './results/results.options.js';
export { ActionResult, isActionResult, type ResultOptions } from './results/types/action-result.js';
export { content, type ContentOptions, ContentResult } from './results/types/content.result.js';
export { type FormBranch, type FormBranches, FormResult, formResult } from './results/types/form.result.js';
export { json, JsonResult } from './results/types/json.result.js';
export { notFound, NotFoundResult } from './results/types/not-found.result.js';
export { redirect, type RedirectOptions, RedirectResult } from './results/types/redirect.result.js';
export { partialView, view, type ViewOptions, ViewResult } from './results/types/view.result.js';
export { xml, XmlResult, type XmlResultOptions } from './results/types/xml.result.js';
export type { ViewDataProvider } from './results/views/view-data-provider.js';
export {
  type ActionSelectorOptions,
  createActionSelector,
  type SelectorDecorator,
  WhenAjax,
  WhenField,
  WhenHeader,
} from './selectors/selector.decorators.js';

// Output cache and stores
export { CacheControl, EvictOutputCache, NoOutputCache, OutputCache } from './caching/caching.decorators.js';
export type {
  EvictOutputCacheOptions,
  MvcCacheOptions,
  OutputCacheContext,
  OutputCacheFragmentOptions,
  OutputCacheHoleValue,
  OutputCacheLocation,
  OutputCacheOptions,
  OutputCacheProfile,
  OutputCacheTags,
} from './caching/caching.options.js';
export { OutputCacheControl } from './caching/output-cache-control.js';
export { OutputCacheService } from './caching/output-cache.service.js';
export { MvcMemoryStore, type MvcMemoryStoreOptions } from './stores/memory/memory.store.js';
export type { MvcStore, MvcStoreEntryOptions } from './stores/mvc-store.js';
