import {
  type DynamicModule,
  Global,
  Inject,
  Module,
  type NestModule,
  type Provider,
  type Type,
} from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { bindingFeature } from './binding/binding.feature.js';
import type { Feature } from './core/action-plan.js';
import { MvcConfigurationError } from './core/configuration.error.js';
import { resolveLimits } from './core/limits.js';
import { MVC_LIMITS, MVC_OPTIONS } from './core/tokens.js';
import { GIVEN_OPTIONS, MvcOptionsCollector } from './mvc-options.collector.js';
import type { MvcAsyncOptions, MvcOptions, MvcOptionsFactory } from './mvc.options.js';
import { ActionPlanningService } from './platform/nest/action-planning.service.js';
import { platformFeature } from './platform/platform.feature.js';
import { storesFeature } from './stores/stores.feature.js';
import { signaturesFeature } from './signatures/signatures.feature.js';
import { authorizationFeature } from './authorization/authorization.feature.js';
import { pipesFeature } from './pipes/pipes.feature.js';
import { selectorsFeature } from './selectors/selectors.feature.js';
import { cachingFeature } from './caching/caching.feature.js';
import { formsFeature } from './forms/forms.feature.js';
import { resultsFeature } from './results/results.feature.js';

/** They plan in this order, so an earlier feature's interceptor wraps a later one's. */
const FEATURES: readonly Feature[] = [
  platformFeature,
  bindingFeature,
  storesFeature,
  signaturesFeature,
  authorizationFeature,
  pipesFeature,
  selectorsFeature,
  cachingFeature,
  formsFeature,
  resultsFeature,
];

/** Holds the features. It is a plain class, so an app has one however often it imports `MvcModule`. */
@Global()
@Module({
  providers: [
    MvcOptionsCollector,
    // Factories, so that Nest does not look for lifecycle hooks on the options or serialise a store in them.
    {
      provide: MVC_OPTIONS,
      inject: [MvcOptionsCollector],
      useFactory: ({ options }: MvcOptionsCollector) => options,
    },
    {
      provide: MVC_LIMITS,
      inject: [MVC_OPTIONS],
      useFactory: ({ limits }: MvcOptions) => resolveLimits(limits),
    },
    ...FEATURES.flatMap((feature) => feature.providers),
  ],
  exports: [MvcOptionsCollector, ...FEATURES.flatMap((feature) => feature.exports)],
})
class MvcCoreModule {}

/**
 * Import it in the root module. It is global, and needs nothing in `main.ts`.
 *
 * @example
 * ```ts
 * @Module({ imports: [MvcModule.forRoot({ authorization: { loginPath: '/sign-in' } })] })
 * class AppModule {}
 * ```
 */
@Module({})
export class MvcModule implements NestModule {
  /** @internal */
  constructor(
    private readonly moduleRef: ModuleRef,
    collector: MvcOptionsCollector,
    @Inject(GIVEN_OPTIONS) options: MvcOptions,
  ) {
    collector.add(options);
  }

  /** Sets the module up with options that are known at once. */
  static forRoot(options: MvcOptions = {}): DynamicModule {
    return moduleWith([{ provide: GIVEN_OPTIONS, useFactory: () => options }]);
  }

  /** Sets the module up with options that come from other providers. */
  static forRootAsync(options: MvcAsyncOptions): DynamicModule {
    return moduleWith(asyncOptionsProviders(options), options.imports);
  }

  /** Nest calls this after the providers are made and before it builds the routes. */
  configure(): Promise<void> {
    const get = <T>(type: Type<T>): T => this.moduleRef.get(type, { strict: false });
    return get(ActionPlanningService).run(FEATURES.flatMap((feature) => feature.planners).map(get));
  }
}

let callCount = 0;

function moduleWith(optionsProviders: Provider[], imports: MvcAsyncOptions['imports'] = []): DynamicModule {
  // Where Nest tells modules apart by a hash of this object, it would otherwise drop a second call and its options.
  const identity = { provide: 'nestjs-mvc-kit:call', useValue: ++callCount };
  return {
    module: MvcModule,
    global: true,
    imports: [MvcCoreModule, ...imports],
    providers: [...optionsProviders, identity],
    exports: [MvcCoreModule],
  };
}

function asyncOptionsProviders({ inject, useFactory, useClass, useExisting }: MvcAsyncOptions): Provider[] {
  if (useFactory) return [{ provide: GIVEN_OPTIONS, inject, useFactory }];
  const factory = useClass ?? useExisting;
  if (!factory)
    throw new MvcConfigurationError('MvcModule.forRootAsync', 'give useFactory, useClass or useExisting.');
  return [
    ...(useClass ? [useClass] : []),
    {
      provide: GIVEN_OPTIONS,
      inject: [factory],
      useFactory: (made: MvcOptionsFactory) => made.createMvcOptions(),
    },
  ];
}
