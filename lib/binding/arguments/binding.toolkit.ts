import { Inject, Injectable } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Limits } from '../../core/limits.js';
import { MVC_LIMITS, MVC_OPTIONS } from '../../core/tokens.js';
import { ProviderLocator, type ProviderSource } from '../../platform/nest/provider.locator.js';
import type { ModelBinder } from '../contracts/model-binder.js';
import type { BindOptions, MvcBindingOptions } from '../contracts/binding.options.js';
import { checkBindingOptions } from '../contracts/options-check.js';
import { declarationsFor } from '../plan/declared-property.js';
import { TypePlanner } from '../plan/type.planner.js';
import { BUILT_IN_SOURCES, type SourceName } from '../../models/source-name.js';
import type { ValueProvider } from '../contracts/value-provider.js';
import { unwrapType } from '../../models/types/binding-type.js';
import { ValidationPlanner } from '../validation/validation.planner.js';

export interface Planners {
  readonly types: TypePlanner;
  readonly validation: ValidationPlanner;
}

/** What binding decorators plan with: the options, the app's providers, and the plans made so far. */
@Injectable()
export class BindingToolkit {
  readonly options: MvcBindingOptions;

  private readonly plannersByGroups = new Map<string, Planners>();
  private readonly sourceLists = new Map<string, readonly SourceName[]>();

  constructor(
    /** All of the module's options. A feature that brings a decorator reads its own group here. */
    @Inject(MVC_OPTIONS) readonly moduleOptions: { binding?: MvcBindingOptions },
    @Inject(MVC_LIMITS) readonly limits: Limits,
    readonly providers: ProviderLocator,
  ) {
    this.options = moduleOptions.binding ?? {};
    checkBindingOptions(this.options);
    this.sourcesOf(undefined, 'binding.sources');
  }

  plannersFor(groups: readonly string[] = []): Planners {
    const key = groups.length > 0 ? JSON.stringify(groups) : '';
    let planners = this.plannersByGroups.get(key);
    if (!planners) {
      const byType = (this.options.binders ?? []).filter(({ contentType }) => contentType === undefined);
      const bindersByType = new Map(
        byType.map(({ type, binder }) => [unwrapType(type), this.binder(binder)]),
      );
      const declaredBy = declarationsFor(groups);
      planners = {
        types: new TypePlanner({
          declaredBy,
          bindersByType,
          sourcesOf: (from, place) => this.sourcesOf(from, place),
        }),
        validation: new ValidationPlanner(this.providers, groups, declaredBy),
      };
      this.plannersByGroups.set(key, planners);
    }
    return planners;
  }

  /** The binders for a content type that apply to a parameter of this type, if the app registers any binder. */
  bindersByContentType(type: unknown): Map<string, ProviderSource<ModelBinder>> | undefined {
    const { binders } = this.options;
    return (
      binders &&
      new Map(
        binders.flatMap(({ contentType, type: only, binder }) =>
          contentType !== undefined && (only === undefined || unwrapType(only) === type)
            ? [[contentType.toLowerCase(), this.binder(binder)]]
            : [],
        ),
      )
    );
  }

  valueProvider(name: SourceName): ProviderSource<ValueProvider> | undefined {
    const { valueProviders } = this.options;
    const type = valueProviders && Object.hasOwn(valueProviders, name) ? valueProviders[name] : undefined;
    return type && this.providers.require(type, `binding.valueProviders.${name}`);
  }

  /** Checks a `from` option. Equal lists come back as one array, so that a request can cache by identity. */
  sourcesOf(from: BindOptions['from'], place: string): readonly SourceName[] {
    const checked = typeof from === 'string' && this.sourceLists.get(from);
    if (checked && checked.length === 1) return checked;
    const provided = Object.keys(this.options.valueProviders ?? {});
    const sources = [from ?? this.options.sources ?? ['route', 'body', 'query', ...provided]].flat();
    const known: string[] = [...BUILT_IN_SOURCES, ...provided];
    if (sources.length === 0 || !sources.every((source) => known.includes(source))) {
      throw new MvcConfigurationError(
        place,
        `its sources must be among ${known.join(', ')}, not [${sources.join(', ')}].`,
      );
    }
    const key = sources.join();
    if (!this.sourceLists.has(key)) this.sourceLists.set(key, sources);
    return this.sourceLists.get(key) ?? sources;
  }

  private binder(
    type: NonNullable<MvcBindingOptions['binders']>[number]['binder'],
  ): ProviderSource<ModelBinder> {
    return this.providers.require(type, 'binding.binders');
  }
}
