import { Inject, Injectable, Logger, type Type } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Limits } from '../../core/limits.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { MVC_LIMITS, MVC_OPTIONS } from '../../core/tokens.js';
import { declarationsFor } from '../../models/declared-property.js';
import { BUILT_IN_SOURCES, type SourceName } from '../../models/source-name.js';
import { unwrapType } from '../../models/types/binding-type.js';
import type { RequestBody } from '../../platform/body/request-body.js';
import { ProviderLocator, type ProviderSource } from '../../platform/nest/provider.locator.js';
import type { MvcXmlOptions } from '../../xml/xml.options.js';
import type { MessageFunction, MessageProvider } from '../contracts/binding-problem.js';
import type { BindOptions, MvcBindingOptions } from '../contracts/binding.options.js';
import type { ModelBinder } from '../contracts/model-binder.js';
import { checkBindingOptions } from '../contracts/options-check.js';
import type { ValidationSettings } from '../contracts/validation-settings.js';
import type { ValueProvider } from '../contracts/value-provider.js';
import { RequestSources } from '../input/request-sources.js';
import { type RequestXmlParser, requestXmlParser } from '../input/xml/request-xml.parser.js';
import { TypePlanner } from '../plan/type.planner.js';
import { type BindingSettings, RequestBinding } from '../read/request-binding.js';
import { readValue } from '../read/value.reader.js';
import { JsonBuilder } from '../validation/json-builder.js';
import { ValidationPlanner } from '../validation/validation.planner.js';

export interface Planners {
  readonly types: TypePlanner;
  readonly validation: ValidationPlanner;
  readonly json: JsonBuilder;
}

/** All the state of binding in one app: its options, its providers, and the plans made so far. */
@Injectable()
export class AppBinding implements BindingSettings {
  readonly options: MvcBindingOptions;
  readonly readValue = readValue;
  /** A global validation pipe sets this at start-up, to give our arguments its options. */
  validation: ValidationSettings = {};
  /** For an `XDocument`, which may hold more values than a model. */
  readonly parseXmlDocument: RequestXmlParser;

  private readonly parseXmlValues: RequestXmlParser;
  private readonly warnings = new Set<string>();
  private messageSource?: ProviderSource<MessageProvider>;
  private readonly plannersByGroups = new Map<string, Planners>();
  private readonly sourceLists = new Map<string, readonly SourceName[]>();

  constructor(
    /** All of the module's options. A feature that brings a decorator reads its own group here. */
    @Inject(MVC_OPTIONS) readonly moduleOptions: { binding?: MvcBindingOptions; xml?: MvcXmlOptions },
    @Inject(MVC_LIMITS) readonly limits: Limits,
    readonly providers: ProviderLocator,
  ) {
    this.options = moduleOptions.binding ?? {};
    checkBindingOptions(this.options);
    this.sourcesOf(undefined, 'binding.sources');
    this.parseXmlDocument = requestXmlParser(moduleOptions.xml ?? {}, limits);
    this.parseXmlValues = requestXmlParser(moduleOptions.xml ?? {}, limits, limits.values);
  }

  /** Starts to bind a request. `place` names its action, and `takesDocument` says that an argument is an `XDocument`. */
  forRequest(request: MvcRequest, place: string, body?: RequestBody, takesDocument = false): RequestBinding {
    const parseXml = takesDocument ? this.parseXmlDocument : this.parseXmlValues;
    return new RequestBinding(request, new RequestSources(request, place, this.limits, parseXml), body, this);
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
      const validation = new ValidationPlanner(this.providers, groups, declaredBy, true);
      planners = {
        types: new TypePlanner({
          declaredBy,
          bindersByType,
          sourcesOf: (from, place) => this.sourcesOf(from, place),
          warn: (message) =>
            this.warnings.size < this.warnings.add(message).size && new Logger('MvcModule').warn(message),
        }),
        validation,
        json: new JsonBuilder(validation),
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

  /** `binding.messages`, as a provider even where it is a function. */
  messageProvider(): ProviderSource<MessageProvider> | undefined {
    const { messages } = this.options;
    if (!messages || this.messageSource) return this.messageSource;
    const isClass = /^class\b/.test(String(messages)) || 'message' in (messages.prototype ?? {});
    return (this.messageSource = isClass
      ? this.providers.require(messages as Type<MessageProvider>, 'binding.messages')
      : () => ({ message: messages as MessageFunction }));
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

  private binder(type: Type<ModelBinder>): ProviderSource<ModelBinder> {
    return this.providers.require(type, 'binding.binders');
  }
}
