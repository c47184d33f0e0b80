import type { ExceptionFilter, NestInterceptor } from '@nestjs/common';
import {
  EXCEPTION_FILTERS_METADATA,
  GUARDS_METADATA,
  INTERCEPTORS_METADATA,
  SELF_DECLARED_DEPS_METADATA,
} from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import type { ActionHandler, ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { enhancersOn, lastGuardOf, putFirst, putLast } from '../patches/enhancer-lists.patch.js';
import { prependGlobalInterceptor } from '../patches/global-lists.patch.js';
import { ActionGuard, isOurGuard, LOST_METADATA, PlanCheckGuard } from './action.guard.js';
import { ActionInterceptor } from './action.interceptor.js';
import { declaredMethodOf, handlersOf } from './action.registry.js';

// Handlers are shared by every app in the process, so these hold no state: the request says which plan applies.
const actionGuard = new ActionGuard();
const actionInterceptor = new ActionInterceptor();
const planCheck = new PlanCheckGuard();

/**
 * Puts our guard and interceptor last on the handler, which is after the app's global, class and method ones
 * whatever order the decorators were written in. Stops start-up unless Nest is going to run them.
 */
export function attachEnhancers(action: ActionPlan): void {
  if (!action.isActive) return;
  for (const handler of handlersOf(action)) {
    if (action.guards.length > 0) putLast(GUARDS_METADATA, handler, actionGuard);
    if (action.interceptors.length > 0 || action.onReturn)
      putLast(INTERCEPTORS_METADATA, handler, actionInterceptor);
  }
  if (!action.hasDeclaredSteps) return;
  for (const instance of action.instances) requireAttached(action, instance);
  // Its instances do not exist yet, so each is checked as it is used.
  if (action.isRequestScoped) putLast(GUARDS_METADATA, action.controller, planCheck);
}

function requireAttached(action: ActionPlan, instance: object): void {
  // Read afresh, as Nest will: a proxy may make a new wrapper each time.
  const handler = (instance as Record<string, ActionHandler>)[action.methodName] as ActionHandler;
  if (declaredMethodOf(handler) !== action.method)
    throw new MvcConfigurationError(action.name, LOST_METADATA);
  if (action.guards.length === 0 || lastGuardOf(instance, handler) === actionGuard) return;
  throw new MvcConfigurationError(
    action.name,
    'Nest does not run the guard that MvcModule adds to this method at start-up, so nothing would check or bind ' +
      'its requests. Remove whatever changes how Nest reads guards, or update nestjs-mvc-kit.',
  );
}

/** Puts an interceptor outside all of the app's own on an action. It joins no list that is empty. */
export function surroundAppInterceptors(
  action: ActionPlan,
  config: ApplicationConfig,
  interceptor: NestInterceptor,
): void {
  if (config.getGlobalInterceptors().length + config.getGlobalRequestInterceptors().length > 0)
    return prependGlobalInterceptor(config, interceptor);
  const hasOthers = (target: object): boolean =>
    enhancersOn(INTERCEPTORS_METADATA, target).some(
      (one) => one !== interceptor && one !== actionInterceptor,
    );
  const targets = hasOthers(action.controller)
    ? [action.controller]
    : [...handlersOf(action)].filter(hasOthers);
  for (const target of targets) putFirst(INTERCEPTORS_METADATA, target, interceptor);
}

/** Has the filter see the action's exceptions ahead of all the app's filters. Nest tries the last one first. */
export function catchFirst(action: ActionPlan, filter: ExceptionFilter): void {
  for (const handler of handlersOf(action)) putLast(EXCEPTION_FILTERS_METADATA, handler, filter);
}

/** The guards that are declared on a class or a method. */
export function guardsOn(target: object): object[] {
  return enhancersOn(GUARDS_METADATA, target);
}

/** Whether the app put a guard of its own on the controller or the method. */
export function hasAppGuards(action: ActionPlan): boolean {
  return !enhancersOf(GUARDS_METADATA, action).every(isOurGuard);
}

/** Whether an interceptor of the app's stands between the handler and the response. */
export function hasAppInterceptors(action: ActionPlan, config: ApplicationConfig): boolean {
  return [
    ...config.getGlobalInterceptors(),
    ...config.getGlobalRequestInterceptors(),
    ...enhancersOf(INTERCEPTORS_METADATA, action),
  ].some((interceptor) => !(interceptor instanceof ActionInterceptor));
}

/** The app's guards and interceptors that run for an action: classes, instances, and Nest's records of scoped ones. */
export function appEnhancersOf(action: ActionPlan, config: ApplicationConfig): object[] {
  return [
    ...config.getGlobalGuards(),
    ...config.getGlobalRequestGuards(),
    ...enhancersOf(GUARDS_METADATA, action),
    ...config.getGlobalInterceptors(),
    ...config.getGlobalRequestInterceptors(),
    ...enhancersOf(INTERCEPTORS_METADATA, action),
  ].filter((one) => !isOurGuard(one) && !(one instanceof ActionInterceptor));
}

/** Whether `FileInterceptor` or one of its kin would also read the body. They are known by what they inject. */
export function hasUploadInterceptor(action: ActionPlan, globalInterceptors: readonly object[]): boolean {
  return [...globalInterceptors, ...enhancersOf(INTERCEPTORS_METADATA, action)].some((interceptor) => {
    const type = typeof interceptor === 'function' ? interceptor : interceptor.constructor;
    const injected = (Reflect.getMetadata(SELF_DECLARED_DEPS_METADATA, type) ?? []) as { param: unknown }[];
    return injected.some(({ param }) => /(MULTER|MULTIPART)_MODULE_OPTIONS/.test(String(param)));
  });
}

function enhancersOf(key: string, { controller, handler }: ActionPlan): object[] {
  return [...enhancersOn(key, controller), ...enhancersOn(key, handler)];
}
