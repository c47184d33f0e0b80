import { UnsupportedMediaTypeException } from '@nestjs/common';
import type { ActionPlan } from '../../core/action-plan.js';
import { quote } from '../../core/invalid-input.js';
import { andThen, isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isBodySource, type SourceName } from '../../models/source-name.js';
import type { BodyContent, RequestBody } from '../../platform/body/request-body.js';
import { type ActionParameter, parametersOf } from '../../platform/nest/action-metadata.js';
import type { HttpPlatform } from '../../platform/nest/http.platform.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { MessageProvider } from '../contracts/binding-problem.js';
import type { ModelState } from '../contracts/model-state.js';
import type { ValueProvider } from '../contracts/value-provider.js';
import type { AmbientValue } from '../input/ambient-reads.js';
import { INVALID, noCounts, type RequestBinding } from '../read/request-binding.js';
import type { AppBinding } from './app-binding.js';
import {
  acceptsBody,
  type ArgumentDeclaration,
  MODEL_STATE_DECORATOR,
  type PlannedArgument,
} from './argument-plan.js';
import { declarationIn } from './binding-decorator.js';
import { type ArgumentEntry, BoundArguments, boundValuesSlot } from './bound-arguments.js';

/** Binds the arguments of one action. Made at start-up, run for each request. */
export class ActionBinding {
  /** In the order of the handler's parameters. */
  readonly arguments: readonly PlannedArgument[];
  /** Those of the arguments that are loaded by a key. */
  readonly resources: readonly PlannedArgument[];
  readonly takesModelState: boolean;
  readonly readsBody: boolean;

  private readonly takesDocument: boolean;
  private readonly valueProviders: readonly (readonly [SourceName, ProviderSource<ValueProvider>])[];
  private readonly messages: ProviderSource<MessageProvider> | undefined;
  private readonly nestEntries: readonly ArgumentEntry[];

  constructor(
    private readonly action: ActionPlan,
    private readonly app: AppBinding,
    private readonly platform: HttpPlatform,
  ) {
    const parameters = parametersOf(action);
    const isOnlyBodyReader = (): boolean => bodyReaders.length === 1;
    this.arguments = parameters.flatMap(({ index, data, designType }) => {
      const declaration = declarationIn(data);
      if (!declaration) return [];
      const place = `${action.name}, parameter ${index + 1} (${declaration.decorator})`;
      const otherNames = parameters.flatMap((other) => nameBeside(declaration, other) ?? []);
      const plan = declaration.plan({ action, place, designType, app, otherNames, isOnlyBodyReader });
      return [{ index, declaration, designType, plan }];
    });
    const bodyReaders = this.arguments.filter(({ plan }) => plan.sources.some(isBodySource));
    this.readsBody = bodyReaders.length > 0;
    this.takesDocument = bodyReaders.some(({ plan }) => plan.isDocument);
    this.resources = this.arguments.filter(({ plan }) => plan.load);
    this.takesModelState = this.arguments.some(
      ({ declaration }) => declaration.decorator === MODEL_STATE_DECORATOR,
    );
    this.valueProviders = [...new Set(this.arguments.flatMap(({ plan }) => plan.sources))].flatMap((name) => {
      const provider = app.valueProvider(name);
      return provider ? [[name, provider] as const] : [];
    });
    this.messages = app.messageProvider();
    this.nestEntries = parameters
      .filter(({ data, isContext }) => !isContext && !declarationIn(data))
      .map(({ index, data, designType, nestDecorator }) => ({
        index,
        name: typeof data === 'string' ? data : undefined,
        type: designType,
        value: undefined,
        filledBy: nestDecorator ?? 'other',
      }));
  }

  bind(request: MvcRequest): MaybePromise<BoundArguments> {
    const body = this.readsBody ? this.platform.bodyOf(request) : undefined;
    const binding = this.app.forRequest(request, this.action.name, body, this.takesDocument);
    const loading = this.loadSources(binding);
    return loading ? loading.then(() => this.bindFrom(0, binding, [])) : this.bindFrom(0, binding, []);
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
      return { index, name: declaration.name, type: designType, value: values[index], isRefused };
    });
    for (const entry of this.nestEntries) entries.push(entry);
    boundValuesSlot.set(request, values);
    return new BoundArguments(this.action.name, entries, modelState, ambientValues);
  }

  /** Binds in order, and waits only for an argument that needs it. */
  private bindFrom(start: number, binding: RequestBinding, values: unknown[]): MaybePromise<BoundArguments> {
    for (let position = start; position < this.arguments.length; position++) {
      const { index, plan } = this.arguments[position] as PlannedArgument;
      binding.counts = noCounts();
      const value = (values[index] = plan.bind(binding));
      if (!isPromiseLike(value)) continue;
      return andThen(value, (bound) => {
        values[index] = bound;
        return this.bindFrom(position + 1, binding, values);
      });
    }
    const finish = (): BoundArguments =>
      this.finish(binding.request, values, binding.modelState, () => binding.ambientValues());
    const needsRewording = this.messages !== undefined && !binding.modelState.isValid;
    if (this.resources.length === 0 && !needsRewording) return finish();
    return this.rewordErrors(binding)
      .then(() => this.loadResources(binding, values))
      .then(finish);
  }

  private async rewordErrors({ request, modelState }: RequestBinding): Promise<void> {
    if (!this.messages || modelState.isValid) return;
    const provider = await this.messages(request);
    for (const error of modelState.recorded)
      if (error.problem) error.message = (await provider.message(error.problem, request)) ?? error.message;
  }

  private async loadResources({ request, modelState }: RequestBinding, values: unknown[]): Promise<void> {
    for (const { index, plan } of this.resources) {
      const key = values[index];
      if (key === undefined || key === INVALID) continue;
      // Loading for a request that is refused anyway would let a 404 tell what exists.
      const isRefused = !modelState.isValid && !this.takesModelState;
      values[index] = isRefused ? INVALID : await plan.load?.(key, request);
    }
  }

  /** Undefined where there is nothing to wait for. */
  private loadSources(binding: RequestBinding): Promise<void> | undefined {
    const content = binding.body && this.contentOf(binding.body);
    if (isPromiseLike(content) || this.valueProviders.length > 0)
      return this.waitForSources(binding, content);
    if (content) binding.sources.body = content;
    return undefined;
  }

  private async waitForSources(
    { request, sources }: RequestBinding,
    content: MaybePromise<BodyContent> | undefined,
  ): Promise<void> {
    if (content) sources.body = await content;
    for (const [name, provider] of this.valueProviders)
      sources.provide(name, await (await provider(request)).values(request));
  }

  private contentOf(body: RequestBody): MaybePromise<BodyContent> | undefined {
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

/**
 * The name of another parameter, whose keys this one must not take. It is left out if it differs only in case and
 * has another decorator, as a header `Token` does beside a query's `token`.
 */
function nameBeside(own: ArgumentDeclaration, { data, nestDecorator }: ActionParameter): string | undefined {
  const other = declarationIn(data);
  const name = nestDecorator && typeof data === 'string' ? data : other?.name;
  if (other === own || typeof name !== 'string') return undefined;
  const isCaseTwin = name !== own.name && name.toLowerCase() === String(own.name).toLowerCase();
  return isCaseTwin && other?.decorator !== own.decorator ? undefined : name;
}
