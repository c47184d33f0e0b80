import { BadRequestException, type ExecutionContext } from '@nestjs/common';
import { boundArgumentsOf } from '../binding/arguments/binding.planner.js';
import { BoundArguments } from '../binding/arguments/bound-arguments.js';
import { ModelState } from '../binding/contracts/model-state.js';
import type { ActionPlan } from '../core/action-plan.js';
import type { FieldErrors } from '../core/invalid-input.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { ActionObserver } from '../platform/patches/action-probe.patch.js';
import type { MemoryResponse } from '../platform/nest/memory-client.js';
import { actionOf, declaredMethodOf } from '../platform/nest/action.registry.js';
import { actionResultOf } from '../results/result.resolver.js';
import { modelStateOf } from '../results/views/form-state.js';
import { type ActionReply, contentOf } from './action-reply.js';

/** One call of an action: prepares its request, and notes what becomes of it. */
export class Invocation implements ActionObserver {
  private context?: ExecutionContext;
  private misrouted?: Error;
  private value: unknown;
  private error: unknown;

  constructor(
    private readonly action: ActionPlan,
    private readonly prepare: (request: MvcRequest) => void,
  ) {}

  enter(context: ExecutionContext): void {
    const { name, controller, method } = this.action;
    const running = actionOf(context)?.method ?? declaredMethodOf(context.getHandler());
    if (context.getClass() !== controller || running !== method) {
      throw (this.misrouted = new Error(
        `${name}: this request is routed to ${context.getClass().name}.${context.getHandler().name}, which was ` +
          'not run. Send the route values, headers or fields that select the action.',
      ));
    }
    this.context = context;
    this.prepare(context.getArgByIndex(0));
  }

  returned(value: unknown): void {
    this.value = value;
  }

  threw(error: unknown): void {
    this.error = error;
  }

  replyFrom(response: MemoryResponse): ActionReply {
    if (this.misrouted) throw this.misrouted;
    const { context, error } = this;
    const request = context?.getArgByIndex<MvcRequest>(0);
    const args = (request && boundArgumentsOf(request)) ?? this.noArguments(request);
    const result = (context && actionResultOf(context)) ?? this.value;
    return { ...response, ...contentOf(response), result, error, args, modelState: args.modelState };
  }

  /** Some input, such as malformed XML, stops binding at once. Its 400 must not leave a valid `ModelState`. */
  private noArguments(request: MvcRequest | undefined): BoundArguments {
    const modelState = request ? modelStateOf(request) : new ModelState();
    const refusal = this.error instanceof BadRequestException ? this.error.getResponse() : {};
    for (const [key, messages] of Object.entries((refusal as { errors?: FieldErrors }).errors ?? {}))
      for (const message of [messages].flat()) modelState.addError(key, message);
    return new BoundArguments(this.action.name, [], modelState);
  }
}
