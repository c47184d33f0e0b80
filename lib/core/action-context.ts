import type { ExecutionContext } from '@nestjs/common';
import type { ActionPlan } from './action-plan.js';
import type { MvcRequest } from './mvc-request.js';
import { RequestSlot } from './request-slot.js';

type Next = (error?: unknown) => void;

// `Symbol.for`, so that the ESM and CJS builds agree when an app loads both.
const OWNER = Symbol.for('nestjs-mvc-kit:action-context');

const currentContext = new RequestSlot<ActionContext>('action-context');

/**
 * One request's visit to one route. On Express, `next()` runs a further action on the same request, and that
 * action must not see the arguments, the user check or the result of the first.
 */
export class ActionContext {
  private readonly route: unknown;
  private hasCalledNext = false;

  /** `actions` are those that the route may run: several when controllers inherit one method. */
  constructor(
    private readonly request: MvcRequest & { readonly route?: unknown },
    readonly actions: readonly ActionPlan[],
  ) {
    this.route = request.route;
  }

  /** True once the action has passed the request on. Whatever is sent after that is another's response. */
  get hasPassedOn(): boolean {
    // A call of `request.next()` bypasses our wrapper of `next`, but Express then changes `request.route`.
    return this.hasCalledNext || this.request.route !== this.route;
  }

  /** Makes this the request's current context, and gives the `next` to hand to the route's handler. */
  enter(next: Next | undefined): Next | undefined {
    currentContext.set(this.request, this);
    if (!next) return undefined;
    const passOn: Next & { [OWNER]?: ActionContext } = (error) => {
      this.hasCalledNext = true;
      return next(error);
    };
    passOn[OWNER] = this;
    return passOn;
  }
}

/** The context of the action that has the request now. A route that we leave untouched gets one on demand. */
export function currentActionContext(request: MvcRequest): ActionContext {
  const known = currentContext.get(request);
  return known && !known.hasPassedOn ? known : currentContext.set(request, new ActionContext(request, []));
}

/** The context of the action that Nest is running here, even if it has since passed the request on. */
export function actionContextOf(context: ExecutionContext): ActionContext {
  const [request, , next] = context.getArgs<[MvcRequest, unknown, { [OWNER]?: ActionContext }?]>();
  return next?.[OWNER] ?? currentActionContext(request);
}

/** A private, typed place for the state of one request in one action. */
export class ActionSlot<T> {
  private readonly slot: RequestSlot<T>;

  constructor(name: string) {
    this.slot = new RequestSlot(name);
  }

  /** Pass Nest's `ExecutionContext` where there is one. A request stands for the action that has it now. */
  get(where: MvcRequest | ExecutionContext): T | undefined {
    return this.slot.get(contextAt(where));
  }

  set(where: MvcRequest | ExecutionContext, value: T): T {
    return this.slot.set(contextAt(where), value);
  }
}

function contextAt(where: MvcRequest | ExecutionContext): ActionContext {
  return 'getArgByIndex' in where ? actionContextOf(where) : currentActionContext(where);
}
