import { type ExecutionContext, Injectable } from '@nestjs/common';
import { ActionSlot } from '../../core/action-context.js';
import type { ActionPlan, ActionPlanner } from '../../core/action-plan.js';
import { andThen, isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { HttpPlatform } from '../../platform/nest/http.platform.js';
import { ActionBinding } from './action-binding.js';
import { AppBinding } from './app-binding.js';
import type { BoundArguments } from './bound-arguments.js';

const outcomeSlot = new ActionSlot<MaybePromise<BoundArguments>>('bound-arguments');

/** Plans each action's arguments, and binds them at most once for a request. */
@Injectable()
export class BindingPlanner implements ActionPlanner {
  private readonly bindings = new Map<ActionPlan, ActionBinding>();

  constructor(
    private readonly app: AppBinding,
    private readonly platform: HttpPlatform,
  ) {}

  plan(action: ActionPlan): void {
    const binding = this.bindingOf(action);
    if (binding.arguments.length === 0) return;
    action.readsBody ||= binding.readsBody;
    action.addGuard('bind', (context) => this.bind(action, context.getArgByIndex(0), context));
  }

  bindingOf(action: ActionPlan): ActionBinding {
    let binding = this.bindings.get(action);
    if (!binding) {
      binding = new ActionBinding(action, this.app, this.platform);
      this.bindings.set(action, binding);
    }
    return binding;
  }

  /**
   * Binds the request's arguments, or gives those already bound. Throws the 400 for invalid input, unless the handler
   * takes the `ModelState`.
   */
  bind(action: ActionPlan, request: MvcRequest, context?: ExecutionContext): MaybePromise<BoundArguments> {
    const binding = this.bindingOf(action);
    return andThen(outcomeSlot.get(context ?? request) ?? bindOnce(binding, request), (bound) => {
      if (binding.takesModelState || bound.modelState.isValid) return bound;
      return andThen(bound.modelState.toException(true), (exception) => {
        throw exception;
      });
    });
  }
}

/** What has been bound for a request so far, without starting or waiting for it. */
export function boundArgumentsOf(request: MvcRequest): BoundArguments | undefined {
  const outcome = outcomeSlot.get(request);
  return isPromiseLike(outcome) ? undefined : outcome;
}

/** Sets a request's arguments in advance, so that binding is skipped. Only the testing kit calls it. */
export function presetArguments(request: MvcRequest, bound: BoundArguments): void {
  void outcomeSlot.set(request, bound);
}

function bindOnce(binding: ActionBinding, request: MvcRequest): MaybePromise<BoundArguments> {
  const remember = (bound: BoundArguments): BoundArguments =>
    outcomeSlot.set(request, bound) as BoundArguments;
  try {
    return outcomeSlot.set(request, andThen(binding.bind(request), remember));
  } catch (error) {
    // A failure is remembered too, so that a guard that swallows it does not make the binders run again.
    return outcomeSlot.set(request, Promise.reject(error as Error));
  }
}
