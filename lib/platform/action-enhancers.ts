import type { NestInterceptor } from '@nestjs/common';
import {
  GUARDS_METADATA,
  INTERCEPTORS_METADATA,
  SELF_DECLARED_DEPS_METADATA,
} from '@nestjs/common/constants.js';
import type { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan } from '../core/action-plan.js';
import { ActionGuard, PlanRequiredGuard } from './action.guard.js';
import { ActionInterceptor } from './action.interceptor.js';

const actionGuard = new ActionGuard();
const actionInterceptor = new ActionInterceptor();

/**
 * Puts our guard and interceptor last on the handler, which is after the app's global, class and method ones
 * whatever order the decorators were written in. Nest reads these lists later, when it builds the routes.
 */
export function attachEnhancers(action: ActionPlan): void {
  if (action.guards.length > 0) moveToEnd(GUARDS_METADATA, action.handler, actionGuard);
  if (action.interceptors.length > 0) moveToEnd(INTERCEPTORS_METADATA, action.handler, actionInterceptor);
}

/** Puts an interceptor outside all of the app's own on an action. It joins no list that is empty. */
export function surroundAppInterceptors(
  action: ActionPlan,
  config: ApplicationConfig,
  interceptor: NestInterceptor,
): void {
  const global = config.getGlobalInterceptors();
  if (global.length + config.getGlobalRequestInterceptors().length > 0) {
    if (!global.includes(interceptor)) global.unshift(interceptor);
    return;
  }
  for (const target of [action.controller, action.handler]) {
    const own = listOf(INTERCEPTORS_METADATA, target).filter((one) => one !== interceptor);
    if (own.some((one) => one !== actionInterceptor)) {
      return Reflect.defineMetadata(INTERCEPTORS_METADATA, [interceptor, ...own], target);
    }
  }
}

/** Whether the app put a guard of its own on the controller or the method. */
export function hasAppGuards(action: ActionPlan): boolean {
  return enhancersOf(GUARDS_METADATA, action).some(
    (guard) => !(guard instanceof ActionGuard || guard instanceof PlanRequiredGuard),
  );
}

/** Whether an interceptor of the app's stands between the handler and the response. */
export function hasAppInterceptors(action: ActionPlan, config: ApplicationConfig): boolean {
  return [
    ...config.getGlobalInterceptors(),
    ...config.getGlobalRequestInterceptors(),
    ...enhancersOf(INTERCEPTORS_METADATA, action),
  ].some((interceptor) => !(interceptor instanceof ActionInterceptor));
}

/** Whether `FileInterceptor` or one of its kin would also read the body. They are known by what they inject. */
export function hasUploadInterceptor(action: ActionPlan, globalInterceptors: readonly object[]): boolean {
  return [...globalInterceptors, ...enhancersOf(INTERCEPTORS_METADATA, action)].some((interceptor) => {
    const type = typeof interceptor === 'function' ? interceptor : interceptor.constructor;
    const injected = listOf<{ param: unknown }>(SELF_DECLARED_DEPS_METADATA, type);
    return injected.some(({ param }) => /(MULTER|MULTIPART)_MODULE_OPTIONS/.test(String(param)));
  });
}

function enhancersOf(key: string, { controller, handler }: ActionPlan): object[] {
  return [...listOf<object>(key, controller), ...listOf<object>(key, handler)];
}

function moveToEnd(key: string, handler: object, enhancer: object): void {
  const others = listOf(key, handler).filter((one) => one !== enhancer);
  Reflect.defineMetadata(key, [...others, enhancer], handler);
}

function listOf<T>(key: string, target: object): T[] {
  return (Reflect.getMetadata(key, target) as T[] | undefined) ?? [];
}
