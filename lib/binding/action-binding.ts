import { UnsupportedMediaTypeException } from '@nestjs/common';
import type { ActionPlan } from '../core/action-plan.js';
import { quote } from '../core/invalid-input.js';
import { andThen, inSequence, type MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { parametersOf } from '../platform/action-metadata.js';
import type { RequestBody } from '../platform/body/request-body.js';
import type { HttpPlatform } from '../platform/http.platform.js';
import type { ProviderSource } from '../platform/provider.locator.js';
import { acceptsBody, type PlannedArgument } from './argument-plan.js';
import { MODEL_STATE_DECORATOR } from './binders/bind-model-state.decorator.js';
import { declarationIn } from './binding-decorator.js';
import { BindingScope } from './binding-scope.js';
import type { BindingToolkit } from './binding.toolkit.js';
import { type ArgumentEntry, BoundArguments, boundValuesSlot } from './bound-arguments.js';
import type { ModelState } from './model-state.js';
import { INVALID } from './read/read-context.js';
import type { AmbientValue } from './sources/ambient-reads.js';
import { RequestSources, type XmlBodyReader } from './sources/request-sources.js';
import { isBodySource, type SourceName } from './sources/source-name.js';
import type { ValueProvider } from './sources/value-provider.js';

/** Binds the arguments of one action. Made at start-up, run for each request. */
export class ActionBinding {
  /** In the order of the handler's parameters. */
  readonly arguments: readonly PlannedArgument[];
  readonly takesModelState: boolean;
  readonly readsBody: boolean;

  private readonly valueProviders: readonly (readonly [SourceName, ProviderSource<ValueProvider>])[];
  private readonly nestEntries: readonly ArgumentEntry[];

  constructor(
    private readonly action: ActionPlan,
    private readonly toolkit: BindingToolkit,
    private readonly platform: HttpPlatform,
    private readonly readXml: XmlBodyReader,
  ) {
    const parameters = parametersOf(action);
    const isOnlyBodyReader = (): boolean => bodyReaders.length === 1;
    this.arguments = parameters.flatMap(({ index, data, designType }) => {
      const declaration = declarationIn(data);
      if (!declaration) return [];
      const place = `${action.name}, parameter ${index + 1} (${declaration.decorator})`;
      const plan = declaration.plan({ action, place, designType, toolkit, isOnlyBodyReader });
      return [{ index, declaration, designType, plan }];
    });
    const bodyReaders = this.arguments.filter(({ plan }) => plan.sources.some(isBodySource));
    this.readsBody = bodyReaders.length > 0;
    this.takesModelState = this.arguments.some(
      ({ declaration }) => declaration.decorator === MODEL_STATE_DECORATOR,
    );
    this.valueProviders = [...new Set(this.arguments.flatMap(({ plan }) => plan.sources))].flatMap((name) => {
      const provider = toolkit.valueProvider(name);
      return provider ? [[name, provider] as const] : [];
    });
    this.nestEntries = parameters
      .filter(({ nestDecorator }) => nestDecorator)
      .map(({ data, designType, nestDecorator }) => ({
        name: typeof data === 'string' ? data : undefined,
        type: designType,
        value: undefined,
        nestDecorator,
      }));
  }

  bind(request: MvcRequest): MaybePromise<BoundArguments> {
    const { options, limits } = this.toolkit;
    const body = this.readsBody ? this.platform.bodyOf(request) : undefined;
    const sources = new RequestSources(request, this.action.name, limits, this.readXml);
    const scope = new BindingScope(request, sources, body, options, limits);
    const values: unknown[] = [];
    const bindOne = ({ index, plan }: PlannedArgument): unknown => {
      scope.valueCount = 0;
      return andThen(plan.bind(scope), (value) => void (values[index] = value));
    };
    const loadOne = ({ index, plan }: PlannedArgument): unknown => {
      const key = values[index];
      if (!plan.load || key === undefined || key === INVALID) return undefined;
      // Loading for a request that is refused anyway would let a 404 tell what exists.
      if (!scope.modelState.isValid && !this.takesModelState) return void (values[index] = INVALID);
      return plan.load(key, request).then((resource) => void (values[index] = resource));
    };
    const bound = andThen(this.loadSources(scope), () => inSequence(this.arguments, bindOne));
    const loaded = andThen(bound, () => inSequence(this.arguments, loadOne));
    return andThen(loaded, () => this.finish(request, values, scope.modelState, () => scope.ambientValues()));
  }

  /** Makes these values, by parameter index, the request's arguments. */
  finish(
    request: MvcRequest,
    values: unknown[],
    modelState: ModelState,
    ambientValues: () => AmbientValue[],
  ): BoundArguments {
    const entries = this.arguments.map(({ index, declaration, designType }): ArgumentEntry => {
      const isRefused = values[index] === INVALID;
      if (isRefused) values[index] = undefined;
      return { name: declaration.name, type: designType, value: values[index], isRefused };
    });
    boundValuesSlot.set(request, values);
    return new BoundArguments(this.action.name, entries.concat(this.nestEntries), modelState, ambientValues);
  }

  private loadSources({ request, sources, body }: BindingScope): MaybePromise<void> {
    const loading =
      body && andThen(this.contentOf(body), (content) => void (sources.body = content ?? sources.body));
    return andThen(loading, () =>
      inSequence(this.valueProviders, async ([name, provider]) =>
        sources.provide(name, await (await provider(request)).values(request)),
      ),
    );
  }

  private contentOf(body: RequestBody): ReturnType<RequestBody['content']> | undefined {
    const { kind, contentType } = body;
    if (kind !== 'none' && !this.arguments.some(({ plan }) => acceptsBody(plan, kind, contentType.value))) {
      throw new UnsupportedMediaTypeException(
        contentType.value
          ? `This action cannot read a body of type ${quote(contentType.value)}`
          : 'The body has no Content-Type',
      );
    }
    // A body in a format of the app's own stays unread until a binder asks for it.
    return kind === 'other' ? undefined : body.content();
  }
}
