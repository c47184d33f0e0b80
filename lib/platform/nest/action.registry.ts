import { type ExecutionContext, Injectable, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import { actionContextOf } from '../../core/action-context.js';
import { type ActionHandler, ActionPlan } from '../../core/action-plan.js';
import type { RouteHandler } from '../http/route.js';

// A function's identity cannot find an action, since tracers wrap it. They copy its metadata, as Nest does to the
// function that it registers, so each handler has the method that it stands for in its metadata.
const DECLARED_METHOD = Symbol.for('nestjs-mvc-kit:declared-method');

type Methods = Record<string, ActionHandler>;

/** The plan of every HTTP action in one app. */
@Injectable()
export class ActionRegistry {
  private byMethod = new Map<unknown, ActionPlan[]>();
  private isPlanned = false;

  constructor(private readonly modules: ModulesContainer) {}

  /** The very plans that start-up fills in, or has filled in. */
  get actions(): ActionPlan[] {
    if (this.byMethod.size === 0) this.discover();
    return [...this.byMethod.values()].flat();
  }

  /** Empty plans for an app that is starting. A testing module may start several, each with its own settings. */
  actionsToPlan(): ActionPlan[] {
    if (this.isPlanned) this.byMethod = new Map();
    this.isPlanned = true;
    return this.actions;
  }

  /** Like `actionOf`, and it also finds an action whose route we leave untouched. */
  find(context: ExecutionContext): ActionPlan | undefined {
    if (context.getType() !== 'http') return undefined;
    const candidates = this.byMethod.get(declaredMethodOf(context.getHandler()));
    return actionOf(context) ?? candidates?.find(({ controller }) => controller === context.getClass());
  }

  actionsOfRoute(handler: RouteHandler): readonly ActionPlan[] {
    return this.byMethod.get(declaredMethodOf(handler)) ?? [];
  }

  private discover(): void {
    const scanner = new MetadataScanner();
    for (const [moduleKey, module] of this.modules) {
      for (const wrapper of module.controllers.values()) {
        const { instance, metatype } = wrapper;
        if (!instance || !metatype) continue;
        const prototype = Object.getPrototypeOf(instance) as Methods;
        for (const name of scanner.getAllMethodNames(prototype)) {
          const method = prototype[name] as ActionHandler;
          if (!isRouteMethod(method)) continue;
          const action = this.planFor(metatype as Type, name, method, instance as Methods);
          if (action.instances.size === 0) action.host = { moduleKey, wrapperId: wrapper.id };
          action.instances.add(instance);
          action.isRequestScoped ||= !wrapper.isDependencyTreeStatic();
          for (const handler of handlersOf(action)) Reflect.defineMetadata(DECLARED_METHOD, method, handler);
        }
      }
    }
  }

  private planFor(controller: Type, name: string, method: ActionHandler, instance: Methods): ActionPlan {
    const others = this.byMethod.get(method) ?? [];
    const known = others.find((action) => action.controller === controller);
    if (known) return known;
    const action = new ActionPlan(controller, name, method, instance[name] as ActionHandler);
    this.byMethod.set(method, [...others, action]);
    return action;
  }
}

/** The running action's plan. Undefined outside HTTP, without `MvcModule`, or on a route that we leave untouched. */
export function actionOf(context: ExecutionContext): ActionPlan | undefined {
  if (context.getType() !== 'http') return undefined;
  const controller = context.getClass();
  return actionContextOf(context).actions.find((action) => action.controller === controller);
}

/** The method on the prototype that a handler stands for, if the handler has kept its metadata. */
export function declaredMethodOf(handler: object): unknown {
  return Reflect.getMetadata(DECLARED_METHOD, handler);
}

/**
 * Every function that Nest, or a wrapper that copies metadata, may read the action's metadata from: the declared
 * method, one that a constructor has put in its place, and what a proxy around the controller gives for either.
 */
export function handlersOf({ method, methodName, instances }: ActionPlan): Set<object> {
  const handlers = new Set<object>([method]);
  for (const instance of instances) {
    const own: unknown = Object.getOwnPropertyDescriptor(instance, methodName)?.value;
    if (typeof own === 'function') handlers.add(own);
    handlers.add((instance as Methods)[methodName] as ActionHandler);
  }
  return handlers;
}

export function isRouteMethod(method: object): boolean {
  return Reflect.hasMetadata(PATH_METADATA, method) && Reflect.hasMetadata(METHOD_METADATA, method);
}
