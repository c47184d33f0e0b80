import type { ExecutionContext, NestInterceptor, Provider, Type } from '@nestjs/common';
import type { MaybePromise } from './maybe-promise.js';
import type { MvcRequest } from './mvc-request.js';

/** What runs after the app's own guards, in this order. `screen` is for steps that protect nothing. */
const GUARD_STAGES = ['identify', 'admit', 'screen', 'bind', 'permit'] as const;

export type GuardStage = (typeof GUARD_STAGES)[number];

/** One check before the handler. It refuses the request by throwing. */
export type GuardStep = (context: ExecutionContext) => MaybePromise<unknown>;

interface StagedGuard {
  readonly stage: GuardStage;
  readonly step: GuardStep;
}

/** Looks at a value that the handler gave. It may promise another in its place. */
export type ReturnStep = (
  value: unknown,
  request: MvcRequest,
  response: object,
) => Promise<unknown> | undefined;

export type ActionHandler = (...args: never[]) => unknown;

/** Everything that this library does for one handler of one controller, worked out at start-up. */
export class ActionPlan {
  /** `OrdersController.read`, for messages. */
  readonly name: string;
  /** These run inside the app's own interceptors; the first is the outermost. */
  readonly interceptors: NestInterceptor[] = [];
  /** Sees what the handler gives, before any interceptor does. */
  onReturn: ReturnStep | undefined;
  /** Set by a feature that reads the body, so that the platform leaves forms, multipart and XML to us. */
  readsBody = false;
  /** Set by a feature that needs the body exactly as sent, even where the app's parser reads it. */
  keepsSentBytes = false;
  /** Set where a 201 is the action's own choice, rather than Nest's default for every POST. */
  meansCreated = false;
  /** One for each module that lists the controller. For a request-scoped one, Nest's empty placeholder. */
  readonly instances = new Set<object>();
  /** Where Nest keeps the controller: its first module, and its record there. */
  host = { moduleKey: '', wrapperId: '' };
  /** Set where Nest makes the controller anew for each request. */
  isRequestScoped = false;

  private readonly stagedGuards: StagedGuard[] = [];

  constructor(
    readonly controller: Type,
    readonly methodName: string,
    /** As declared on the prototype, where Nest reads the route. */
    readonly method: ActionHandler,
    /** As read from the controller, where Nest reads the rest. A wrapper may stand in for `method` here. */
    readonly handler: ActionHandler = method,
  ) {
    this.name = `${controller.name}.${methodName}`;
  }

  get guards(): readonly StagedGuard[] {
    return this.stagedGuards;
  }

  /** False for an action that uses nothing of ours. Its route is registered untouched. */
  get isActive(): boolean {
    return (
      this.hasDeclaredSteps ||
      this.onReturn !== undefined ||
      this.meansCreated ||
      this.readsBody ||
      this.keepsSentBytes
    );
  }

  /** Whether a declaration depends on our guard or our interceptor being run. */
  get hasDeclaredSteps(): boolean {
    return this.guards.length + this.interceptors.length > 0;
  }

  /** Whether a step decides by who is calling. */
  get isUnderAuthorization(): boolean {
    return this.guards.some(({ stage }) => stage !== 'screen' && stage !== 'bind');
  }

  addGuard(stage: GuardStage, step: GuardStep): void {
    const rank = GUARD_STAGES.indexOf(stage);
    const position = this.guards.findLastIndex((other) => GUARD_STAGES.indexOf(other.stage) <= rank) + 1;
    this.stagedGuards.splice(position, 0, { stage, step });
  }
}

/** Reads a feature's decorators on an action and adds to its plan, or throws to stop start-up. */
export interface ActionPlanner {
  plan(action: ActionPlan): void;
  /** Called once every action is planned. */
  beforeRoutes?(): MaybePromise<void>;
}

/** What one folder contributes to `MvcModule`. */
export interface Feature {
  readonly providers: readonly Provider[];
  /** The providers that apps may inject. */
  readonly exports: readonly Type[];
  /** The providers that see every action at start-up. */
  readonly planners: readonly Type<ActionPlanner>[];
}
