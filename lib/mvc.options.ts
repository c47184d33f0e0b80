import type { FactoryProvider, ModuleMetadata, Type } from '@nestjs/common';
import type { MvcBindingOptions } from './binding/contracts/binding.options.js';
import { checkOptions, type OptionRule } from './core/check-options.js';
import type { MvcLimitsOptions } from './core/limits.js';
import type { MaybePromise } from './core/maybe-promise.js';
import type { MvcUserOptions } from './core/principal.js';
import type { MvcDataSourceOptions } from './data-source/data-source.options.js';
import type { MvcSignaturesOptions } from './signatures/signatures.options.js';
import type { MvcAuthorizationOptions } from './authorization/authorization.options.js';
import type { MvcCacheOptions } from './caching/caching.options.js';
import type { MvcViewsOptions } from './results/results.options.js';
import type { MvcStore } from './stores/mvc-store.js';
import type { MvcXmlOptions } from './xml/xml.options.js';

/** Options of `MvcModule.forRoot`. Every group may be left out. */
export interface MvcOptions extends MvcUserOptions {
  /** Sources, culture, time zone, binders and request validation. */
  binding?: MvcBindingOptions;
  /** Bounds on what one request may send. */
  limits?: MvcLimitsOptions;
  /** How XML is read. */
  xml?: MvcXmlOptions;
  /** Defaults for `@BindDataSourceRequest`. */
  dataSource?: MvcDataSourceOptions;
  /** Named policies, the fallback and the login page. */
  authorization?: MvcAuthorizationOptions;
  /** What `@RequireSignature` checks against. */
  signatures?: MvcSignaturesOptions;
  /** Output cache profiles and switches. */
  cache?: MvcCacheOptions;
  /** Shared view data, status pages and ajax swapping. */
  views?: MvcViewsOptions;
  /** Where cache entries and nonces are kept. Default: a new `MvcMemoryStore`. */
  store?: MvcStore;
}

/** A provider that makes the options, for `useClass` and `useExisting`. */
export interface MvcOptionsFactory {
  createMvcOptions(): MaybePromise<MvcOptions>;
}

/** Options of `MvcModule.forRootAsync`. Give one of `useFactory`, `useClass` and `useExisting`. */
export interface MvcAsyncOptions extends Pick<ModuleMetadata, 'imports'> {
  inject?: FactoryProvider['inject'];
  useFactory?: FactoryProvider<MvcOptions>['useFactory'];
  useClass?: Type<MvcOptionsFactory>;
  useExisting?: Type<MvcOptionsFactory>;
}

const GROUP: OptionRule = ['an object', (value) => typeof value === 'object' && value !== null];

const RULES: Record<keyof MvcOptions, OptionRule> = {
  binding: GROUP,
  limits: GROUP,
  xml: GROUP,
  dataSource: GROUP,
  authorization: GROUP,
  signatures: GROUP,
  cache: GROUP,
  views: GROUP,
  store: GROUP,
  user: ['a function of the request', (value) => typeof value === 'function'],
};

/** A misspelt group would be passed over, and with it a protection. Each feature checks inside its own. */
export function checkMvcOptions(options: MvcOptions): void {
  checkOptions('MvcModule', { ...options }, RULES);
}
