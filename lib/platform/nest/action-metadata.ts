import { RequestMethod } from '@nestjs/common';
import {
  HTTP_CODE_METADATA,
  RESPONSE_PASSTHROUGH_METADATA,
  METHOD_METADATA,
  PARAMTYPES_METADATA,
  PATH_METADATA,
  ROUTE_ARGS_METADATA,
} from '@nestjs/common/constants.js';
import type { ActionPlan } from '../../core/action-plan.js';
import type { RecordedParameter } from '../patches/parameter-pipes.patch.js';

/** One decorated parameter of an action, as Nest recorded it. */
export interface ActionParameter {
  readonly index: number;
  /** What the decorator was given. */
  readonly data: unknown;
  /** The type that TypeScript emitted, if it emitted any. */
  readonly designType: unknown;
  /** Set for Nest's own input decorators. */
  readonly nestDecorator?: NestInputDecorator;
  /** Nest's `RouteParamtypes` as text, or some other text for a custom decorator. */
  readonly kind: string;
  /** Set for the request, the response and `next`. */
  readonly isContext: boolean;
  readonly recorded: RecordedParameter;
}

export type NestInputDecorator = 'Body' | 'Query' | 'Param' | 'Headers' | 'Session';

/** By Nest's `RouteParamtypes`. */
const NEST_DECORATORS: Record<string, NestInputDecorator> = {
  3: 'Body',
  4: 'Query',
  5: 'Param',
  6: 'Headers',
  7: 'Session',
};

const CONTEXT_KINDS = ['0', '1', '2'];

/** Keyed by the decorator's kind, a colon and the parameter's index. */
type Recorded = Record<string, RecordedParameter>;

function recordedOf({ controller, methodName }: ActionPlan): Recorded {
  return (Reflect.getMetadata(ROUTE_ARGS_METADATA, controller, methodName) ?? {}) as Recorded;
}

export function parametersOf(action: ActionPlan): ActionParameter[] {
  const { controller, methodName } = action;
  const types = Reflect.getMetadata(PARAMTYPES_METADATA, controller.prototype, methodName) as
    unknown[] | undefined;
  const parameters = Object.entries(recordedOf(action)).map(([key, recorded]): ActionParameter => {
    const { index, data } = recorded;
    const kind = key.slice(0, key.indexOf(':'));
    const isContext = CONTEXT_KINDS.includes(kind);
    return {
      index,
      data,
      designType: types?.[index],
      nestDecorator: NEST_DECORATORS[kind],
      kind,
      isContext,
      recorded,
    };
  });
  return parameters.sort((left, right) => left.index - right.index);
}

/** `GET`, `POST`, `ALL` and so on. */
export function httpMethodOf({ method }: ActionPlan): string {
  return RequestMethod[Reflect.getMetadata(METHOD_METADATA, method) as RequestMethod];
}

/** The status that Nest gives the action's own answer. */
export function defaultStatusOf(action: ActionPlan): number {
  const declared = Reflect.getMetadata(HTTP_CODE_METADATA, action.handler) as number | undefined;
  return declared ?? (httpMethodOf(action) === 'POST' ? 201 : 200);
}

/** Whether the handler takes `@Res()` or `@Next()` without `passthrough`, so that Nest sends nothing. */
export function sendsItsOwnResponse(action: ActionPlan): boolean {
  const { controller, methodName } = action;
  const takesResponse = Object.keys(recordedOf(action)).some((key) => /^[12]:/.test(key));
  return takesResponse && !Reflect.getMetadata(RESPONSE_PASSTHROUGH_METADATA, controller, methodName);
}

export function takesNext(action: ActionPlan): boolean {
  return Object.keys(recordedOf(action)).some((key) => key.startsWith('2:'));
}

/** False for an empty list of paths, from which Nest makes no route. */
export function hasPath({ controller, method }: ActionPlan): boolean {
  return [controller, method].every(
    (target) => [Reflect.getMetadata(PATH_METADATA, target)].flat().length > 0,
  );
}

/** Whether every path of the action has this route parameter, outside any optional part. */
export function alwaysHasRouteParameter({ controller, method }: ActionPlan, name: string): boolean {
  const hasIt = (path: string): boolean =>
    [...path.replace(/\{.*\}/g, '').matchAll(/:(\w+\??)/g)].some(
      ([, found]) => found?.toLowerCase() === name.toLowerCase(),
    );
  return [controller, method].some((target) =>
    [(Reflect.getMetadata(PATH_METADATA, target) ?? '') as string | string[]].flat().every(hasIt),
  );
}
