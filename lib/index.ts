export { MvcConfigurationError } from './core/configuration.error.js';
export type { MvcLimitsOptions } from './core/limits.js';
export type { MaybePromise } from './core/maybe-promise.js';
export type { MvcRequest, PerRequest, RequestCallback } from './core/mvc-request.js';
export type { MvcUserOptions, Principal } from './core/principal.js';
export { MvcModule } from './mvc.module.js';
export type { MvcAsyncOptions, MvcOptions, MvcOptionsFactory } from './mvc.options.js';
export { FormFile } from './platform/body/form-file.js';

// Each feature names its own exports.
export * from './binding/public-api.js';
export * from './models/public-api.js';
export * from './xml/public-api.js';
export * from './data-source/public-api.js';
export * from './authorization/public-api.js';
export * from './signatures/public-api.js';
export * from './results/public-api.js';
export * from './forms/public-api.js';
export * from './selectors/public-api.js';
export * from './caching/public-api.js';
export * from './stores/public-api.js';
export * from './pipes/public-api.js';
export type { XmlWriteOptions } from './serialization/xml/xml.serializer.js';
