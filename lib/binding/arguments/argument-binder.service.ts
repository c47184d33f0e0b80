import { type ExecutionContext, Injectable } from '@nestjs/common';
import type { ActionPlan } from '../../core/action-plan.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import { parametersOf } from '../../platform/nest/action-metadata.js';
import { unplannedError } from '../../platform/nest/action.guard.js';
import { ActionRegistry } from '../../platform/nest/action.registry.js';
import { ParameterResolver } from '../../platform/nest/parameter.resolver.js';
import { declarationIn } from './binding-decorator.js';
import { BindingPlanner } from './binding.planner.js';
import type { ArgumentEntry, BoundArguments } from './bound-arguments.js';

/** Lets a guard or an interceptor read the arguments that the handler gets. */
@Injectable()
export class ArgumentBinder {
  /** @internal */
  constructor(
    private readonly registry: ActionRegistry,
    private readonly planner: BindingPlanner,
    private readonly parameters: ParameterResolver,
  ) {}

  /**
   * Binds the action's `From*` and `Bind*` arguments, or gives those that are already bound. Rejects with the 400 for
   * invalid input, unless the handler takes the `ModelState`. `resolve` on the result gives any other parameter.
   */
  async bind(context: ExecutionContext): Promise<BoundArguments> {
    const action = this.registry.find(context);
    if (!action) throw unplannedError(context, 'ArgumentBinder');
    return this.argumentsOf(action, context);
  }

  /** @internal Call while planning an action whose parameters may be resolved. Until one is, nothing changes. */
  allowResolving(action: ActionPlan): void {
    const parameters = parametersOf(action).filter(({ isContext }) => !isContext);
    const bound = parameters.filter(({ data }) => declarationIn(data));
    this.parameters.prepare(
      action,
      parameters.filter((one) => !bound.includes(one)),
      this.parameters.hasSharedPipes(action) ? bound : [],
    );
  }

  /** @internal Like `bind`, and it waits only where binding has to. */
  argumentsOf(action: ActionPlan, context: ExecutionContext): MaybePromise<BoundArguments> {
    // Not assigned in place: V8 would put the function in long-lived memory, and with it the whole request.
    const resolve = ({ index, filledBy, value }: ArgumentEntry): unknown =>
      filledBy || this.parameters.hasSharedPipes(action)
        ? this.parameters.resolve(action, context, index as number)
        : value;
    return andThen(this.planner.bind(action, context.getArgByIndex(0), context), (args) => {
      args.resolveParameter ??= resolve;
      return args;
    });
  }
}
