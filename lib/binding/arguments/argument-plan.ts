import type { ActionPlan } from '../../core/action-plan.js';
import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { SourceName } from '../../models/source-name.js';
import type { BodyKind } from '../../platform/body/media-type.js';
import type { StandardSchema } from '../contracts/standard-schema.js';
import type { TypePlan } from '../plan/type-plan.js';
import type { RequestBinding } from '../read/request-binding.js';
import type { AppBinding } from './app-binding.js';

/** A handler that has a parameter with this decorator runs on invalid input too. */
export const MODEL_STATE_DECORATOR = '@BindModelState';

/** What a binding decorator leaves on its parameter. */
export interface ArgumentDeclaration {
  /** `@FromQuery`, for messages. */
  readonly decorator: string;
  /** What `BoundArguments.get` finds it by. */
  readonly name: string | undefined;
  /** As the decorator was given them, for the OpenAPI document. */
  readonly options?: object;
  /** Called once at start-up. Throws an `MvcConfigurationError` for a declaration that cannot work. */
  plan(context: ParameterContext): ArgumentPlan;
}

export interface ParameterContext {
  readonly action: ActionPlan;
  /** `OrdersController.read, parameter 1 (@FromQuery)`, for messages. */
  readonly place: string;
  /** The type that TypeScript emitted, if it emitted any. */
  readonly designType: unknown;
  readonly app: AppBinding;
  /** The names of the action's other arguments. */
  readonly otherNames?: readonly string[];
  /** Whether no other argument of the action reads the body. Known once all of them are planned. */
  isOnlyBodyReader(): boolean;
}

/** How one argument is bound. */
export interface ArgumentPlan {
  /** Every source that it may read. A body or a value provider is loaded before `bind` is called. */
  readonly sources: readonly SourceName[];
  /** What it reads from them, if that is a type. */
  readonly type?: TypePlan;
  /** The Standard Schema that validates it. */
  readonly schema?: StandardSchema;
  /** Whether sending nothing is an error. */
  readonly required?: boolean;
  /** Whether it gives an `XDocument`. */
  readonly isDocument?: boolean;
  /** Whether it can read this body. By default a `body` source takes JSON, XML and forms, and `form` only forms. */
  accepts?(kind: BodyKind, mediaType: string): boolean;
  /** Gives the argument, or `INVALID` once its errors are in the `ModelState`. */
  bind(binding: RequestBinding): MaybePromise<unknown>;
  /** Loads the resource for a bound key, once every argument is bound. */
  load?(key: unknown, request: MvcRequest): Promise<unknown>;
}

/** A planned argument, at its place in the handler's signature. */
export interface PlannedArgument {
  readonly index: number;
  readonly declaration: ArgumentDeclaration;
  readonly designType: unknown;
  readonly plan: ArgumentPlan;
}

export function acceptsBody(plan: ArgumentPlan, kind: BodyKind, mediaType: string): boolean {
  return plan.accepts ? plan.accepts(kind, mediaType) : sourcesAccept(plan.sources, kind);
}

export function sourcesAccept(sources: readonly SourceName[], kind: BodyKind): boolean {
  if (sources.includes('body')) return kind !== 'other';
  return sources.includes('form') && (kind === 'form' || kind === 'multipart');
}
