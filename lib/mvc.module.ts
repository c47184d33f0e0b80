import { type DynamicModule, Inject, Module, type NestModule, type Provider } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { bindingFeature } from './binding/binding.feature.js';
import type { Feature } from './core/action-plan.js';
import { MvcConfigurationError } from './core/configuration.error.js';
import { resolveLimits } from './core/limits.js';
import { MVC_LIMITS, MVC_OPTIONS } from './core/tokens.js';
import {
  checkMvcOptions,
  type MvcAsyncOptions,
  type MvcOptions,
  type MvcOptionsFactory,
} from './mvc.options.js';
import { ActionPlanningService } from './platform/action-planning.service.js';
import { platformFeature } from './platform/platform.feature.js';
import { storesFeature } from './stores/stores.feature.js';
import { signaturesFeature } from './signatures/signatures.feature.js';
import { authorizationFeature } from './authorization/authorization.feature.js';
import { selectorsFeature } from './selectors/selectors.feature.js';
import { cachingFeature } from './caching/caching.feature.js';
import { resultsFeature } from './results/results.feature.js';

/** They plan in this order, so an earlier feature's interceptor wraps a later one's. */
const FEATURES: readonly Feature[] = [
  platformFeature,
  bindingFeature,
  storesFeature,
  signaturesFeature,
  authorizationFeature,
  selectorsFeature,
  cachingFeature,
  resultsFeature,
];

/** Import it once, in the root module. It is global, and needs nothing in `main.ts`. */
@Module({})
export class MvcModule implements NestModule {
  /** @internal */
  constructor(
    private readonly moduleRef: ModuleRef,
    @Inject(MVC_OPTIONS) options: MvcOptions,
  ) {
    checkMvcOptions(options);
  }

  /** Sets the module up with options that are known at once. */
  static forRoot(options: MvcOptions = {}): DynamicModule {
    // A factory, so that Nest does not look for lifecycle hooks on the options or serialise a store in them.
    return moduleWith([{ provide: MVC_OPTIONS, useFactory: () => options }]);
  }

  /** Sets the module up with options that come from other providers. */
  static forRootAsync(options: MvcAsyncOptions): DynamicModule {
    return { ...moduleWith(asyncOptionsProviders(options)), imports: options.imports ?? [] };
  }

  /** Nest calls this after the providers are made and before it builds the routes. */
  configure(): void {
    const planners = FEATURES.flatMap((feature) => feature.planners).map((type) => this.moduleRef.get(type));
    this.moduleRef.get(ActionPlanningService).run(planners);
  }
}

function moduleWith(optionsProviders: Provider[]): DynamicModule {
  return {
    module: MvcModule,
    global: true,
    providers: [
      ...optionsProviders,
      {
        provide: MVC_LIMITS,
        inject: [MVC_OPTIONS],
        useFactory: (options: MvcOptions) => resolveLimits(options.limits),
      },
      ...FEATURES.flatMap((feature) => feature.providers),
    ],
    exports: FEATURES.flatMap((feature) => feature.exports),
  };
}

function asyncOptionsProviders({ inject, useFactory, useClass, useExisting }: MvcAsyncOptions): Provider[] {
  if (useFactory) return [{ provide: MVC_OPTIONS, inject, useFactory }];
  const factory = useClass ?? useExisting;
  if (!factory)
    throw new MvcConfigurationError('MvcModule.forRootAsync', 'give useFactory, useClass or useExisting.');
  return [
    ...(useClass ? [useClass] : []),
    {
      provide: MVC_OPTIONS,
      inject: [factory],
      useFactory: (made: MvcOptionsFactory) => made.createMvcOptions(),
    },
  ];
}
