import type { ArgumentMetadata, ExecutionContext, PipeTransform } from '@nestjs/common';
import { type ApplicationConfig, ContextIdFactory, type ModulesContainer } from '@nestjs/core';
import { ParamsTokenFactory } from '@nestjs/core/pipes/params-token-factory.js';
import { PipesContextCreator } from '@nestjs/core/pipes/pipes-context-creator.js';
import { RouterExecutionContext } from '@nestjs/core/router/router-execution-context.js';
import { RouteParamsFactory } from '@nestjs/core/router/route-params-factory.js';
import type { ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { hookParameter, hookPipe, type RecordedParameter } from '../patches/parameter-pipes.patch.js';
import type { ActionParameter } from './action-metadata.js';

/** By Nest's `RouteParamtypes`: the body, one file and several files. */
const UPLOADED_KINDS = [3, 8, 9];

/** How Nest fills one parameter: where its value comes from, and the pipes that it goes through. */
export class ParameterPipeline {
  /** What its pipes are told about it. */
  readonly metadata: ArgumentMetadata;
  /** Set for a decorator of the app's own. */
  readonly isCustom: boolean;
  /** Whether a file interceptor makes its value from a multipart body. */
  readonly comesFromUpload: boolean;
  /** False for a header, the session and the like, on which Nest runs no pipe. */
  readonly isPiped: boolean;

  private readonly declared: RecordedParameter;
  private readonly kind: number;

  constructor(
    private readonly action: ActionPlan,
    { kind, recorded, designType }: ActionParameter,
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
  ) {
    this.declared = hookParameter(recorded);
    this.kind = Number(kind);
    this.isCustom = this.declared.factory !== undefined;
    this.comesFromUpload = !this.isCustom && UPLOADED_KINDS.includes(this.kind);
    this.isPiped = this.isCustom || RouterExecutionContext.prototype.isPipeable(this.kind);
    const type = this.isCustom ? 'custom' : new ParamsTokenFactory().exchangeEnumForString(this.kind);
    const { data, schema } = this.declared;
    this.metadata = {
      metatype: designType,
      type,
      data,
      ...(schema !== undefined && { schema }),
    } as ArgumentMetadata;
  }

  /** The value before any pipe. A decorator of the app's may give a promise of it. */
  extract(context: ExecutionContext): unknown {
    const { factory, data } = this.declared;
    if (factory) return factory(data, context);
    const [req, res, next] = context.getArgs();
    return new RouteParamsFactory(this.config).exchangeKeyForValue(this.kind, data as string, {
      req,
      res,
      next,
    });
  }

  async transform(extracted: unknown, context: ExecutionContext): Promise<unknown> {
    let value = extracted;
    for (const pipe of this.isPiped ? this.pipesFor(context) : []) {
      if (!hookPipe(pipe)) {
        throw new MvcConfigurationError(
          this.action.name,
          `args.resolve cannot keep ${pipe.constructor.name} from running twice, because it is frozen. Do not freeze it.`,
        );
      }
      value = await pipe.transform(value, { ...this.metadata });
    }
    return value;
  }

  isDescribedBy({ type, data, metatype }: ArgumentMetadata): boolean {
    return type === this.metadata.type && data === this.metadata.data && metatype === this.metadata.metatype;
  }

  /** The very instances that Nest will use: global, then those of the class, the method and the parameter. */
  private pipesFor(context: ExecutionContext): PipeTransform[] {
    const { action, modules } = this;
    const [instance] = action.instances;
    // Nest has made the request-scoped ones by now, along with the controller.
    const contextId = action.isRequestScoped
      ? ContextIdFactory.getByRequest(context.getArgByIndex(0))
      : undefined;
    const creator = new PipesContextCreator({ getModules: () => modules } as never, this.config);
    const { moduleKey, wrapperId } = action.host;
    return [
      ...creator.create(instance as object, context.getHandler() as never, moduleKey, contextId, wrapperId),
      ...creator.createConcreteContext<unknown[], PipeTransform[]>(
        this.declared.pipes ?? [],
        contextId,
        wrapperId,
      ),
    ];
  }
}
