import { type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { PIPES_METADATA } from '@nestjs/common/constants.js';
import { ApplicationConfig, ModulesContainer } from '@nestjs/core';
import { from, mergeMap, Observable } from 'rxjs';
import { ActionSlot } from '../../core/action-context.js';
import type { ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { enhancersOn } from '../patches/enhancer-lists.patch.js';
import { offerSettledValues } from '../patches/parameter-pipes.patch.js';
import { hasUploadInterceptor } from './action-enhancers.js';
import type { ActionParameter } from './action-metadata.js';
import { ParameterPipeline } from './parameter-pipeline.js';
import { type ResolvableAction, ResolvedParameters } from './resolved-parameters.js';

const resolvedSlot = new ActionSlot<ResolvedParameters>('resolved-parameters');

/** Runs after all of the app's interceptors. It hands Nest the resolved values, once it has seen that they still hold. */
const handOver: NestInterceptor = {
  intercept(context, next) {
    const resolved = resolvedSlot.get(context);
    if (!resolved) return next.handle();
    const handling = new Observable((subscriber) =>
      offerSettledValues(resolved.offers(), () => void next.handle().subscribe(subscriber)),
    );
    return from(resolved.requireUnchanged()).pipe(mergeMap(() => handling));
  },
};

/** Works out, in a guard, the value that a parameter's decorator and pipes will give the handler. */
@Injectable()
export class ParameterResolver {
  private readonly actions = new WeakMap<ActionPlan, ResolvableAction>();

  constructor(
    private readonly modules: ModulesContainer,
    private readonly config: ApplicationConfig,
  ) {}

  /** Whether the app, the controller or the method has a pipe. Nest runs those on our arguments too. */
  hasSharedPipes({ controller, handler }: ActionPlan): boolean {
    return [
      this.config.getGlobalPipes(),
      this.config.getGlobalRequestPipes(),
      enhancersOn(PIPES_METADATA, controller),
      enhancersOn(PIPES_METADATA, handler),
    ].some((pipes) => pipes.length > 0);
  }

  /** Call while planning, for each action whose parameters something may resolve. `bound` are those that we fill. */
  prepare(
    action: ActionPlan,
    filledByNest: readonly ActionParameter[],
    bound: readonly ActionParameter[],
  ): void {
    const parameters = [...filledByNest, ...bound];
    if (parameters.length === 0 || this.actions.has(action)) return;
    this.actions.set(action, {
      name: action.name,
      pipelines: new Map(
        parameters.map((one) => [one.index, new ParameterPipeline(action, one, this.modules, this.config)]),
      ),
      boundPositions: new Set(bound.map(({ index }) => index)),
      hasUploadInterceptor: hasUploadInterceptor(action, this.config.getGlobalInterceptors()),
    });
    action.interceptors.unshift(handOver);
  }

  resolve(action: ActionPlan, context: ExecutionContext, index: number): Promise<unknown> {
    const prepared = this.actions.get(action);
    if (!prepared) {
      throw new MvcConfigurationError(
        action.name,
        'args.resolve needs to be known at start-up. Inject ArgumentBinder into the guard or interceptor that uses it.',
      );
    }
    return (
      resolvedSlot.get(context) ?? resolvedSlot.set(context, new ResolvedParameters(prepared, context))
    ).resolve(index);
  }
}
