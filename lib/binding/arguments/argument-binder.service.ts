import { type ExecutionContext, Injectable } from '@nestjs/common';
import { unplannedError } from '../../platform/nest/action.guard.js';
import { ActionRegistry } from '../../platform/nest/action.registry.js';
import { BindingPlanner } from './binding.planner.js';
import type { BoundArguments } from './bound-arguments.js';

/** Lets a guard or an interceptor read the arguments that the handler gets. */
@Injectable()
export class ArgumentBinder {
  /** @internal */
  constructor(
    private readonly registry: ActionRegistry,
    private readonly planner: BindingPlanner,
  ) {}

  /**
   * Binds the action's arguments, or gives those that are already bound. Rejects with the 400 for invalid
   * input, unless the handler takes the `ModelState`. The app's global pipes run later, and may change them.
   */
  async bind(context: ExecutionContext): Promise<BoundArguments> {
    const action = this.registry.find(context);
    if (!action) throw unplannedError(context, 'ArgumentBinder');
    return this.planner.bind(action, context.getArgByIndex(0), context);
  }
}
