import { NotFoundException } from '@nestjs/common';
import type { ActionPlan } from '../../core/action-plan.js';
import type { MvcRequest } from '../../core/mvc-request.js';

/** Nest's function for one route. Express also passes `next`. */
export type RouteHandler = (
  request: MvcRequest,
  response: object,
  next?: (error?: unknown) => void,
) => unknown;

/** A route on its way from Nest to Express or Fastify. */
export interface Route {
  /** The adapter's method: `get`, `post`, `all` and so on. */
  readonly verb: string;
  readonly path: string;
  readonly handler: RouteHandler;
  /** The actions that it may run: several when controllers inherit one method. Empty if it is not Nest's. */
  readonly actions: readonly ActionPlan[];
  /** Set where the handler reads the body itself, before it runs an action. */
  readonly readsBody?: boolean;
}

/** A route, with the one action that it runs and what Nest itself tells it from others by. */
export interface Endpoint {
  readonly route: Route;
  readonly action: ActionPlan;
  /** Empty if it answers for any version, or has its version in the path. */
  readonly versions: readonly unknown[];
  /** Empty if it answers on any host. */
  readonly hosts: readonly string[];
}

/** Whether anything of ours runs on it. */
export function isActive(route: Route): boolean {
  return route.readsBody === true || route.actions.some((action) => action.isActive);
}

export function needsBody(route: Route): boolean {
  return (
    route.readsBody === true || route.actions.some((action) => action.readsBody || action.keepsSentBytes)
  );
}

export function needsSentBytes(route: Route): boolean {
  return route.actions.some((action) => action.keepsSentBytes);
}

/** Gives a wrapper what the adapters read off Nest's handler. It inherits the version and the metadata. */
export function standIn(original: RouteHandler, wrapper: RouteHandler): RouteHandler {
  Object.setPrototypeOf(wrapper, original);
  return Object.defineProperty(wrapper, 'name', { value: original.name });
}

/** The 404 that Nest gives for an unknown route. */
export function noSuchRoute({ method, originalUrl }: MvcRequest): NotFoundException {
  return new NotFoundException(`Cannot ${method} ${originalUrl}`);
}
