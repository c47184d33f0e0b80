import { type ExecutionContext, Injectable, type Type } from '@nestjs/common';
import { METHOD_METADATA, PATH_METADATA } from '@nestjs/common/constants.js';
import { MetadataScanner, ModulesContainer } from '@nestjs/core';
import { type ActionHandler, ActionPlan } from '../core/action-plan.js';
import { RequestSlot } from '../core/request-slot.js';
import type { RouteHandler } from './route.js';

// Nest copies a method's metadata to the function that it registers, which is how a route finds its actions.
const SOURCE_METHOD = Symbol.for('nestjs-mvc-kit:source-method');

/** Handlers are shared by every app in the process, so each request says which app's plans apply. */
export const registrySlot = new RequestSlot<ActionRegistry>('registry');

/** The plan of every HTTP action in one app. */
@Injectable()
export class ActionRegistry {
  private readonly byHandler = new Map<unknown, ActionPlan[]>();

  constructor(private readonly modules: ModulesContainer) {}

  get actions(): ActionPlan[] {
    return [...this.byHandler.values()].flat();
  }

  /** Gives each action an empty plan. */
  discover(): void {
    const scanner = new MetadataScanner();
    for (const module of this.modules.values()) {
      for (const wrapper of module.controllers.values()) {
        const { instance, metatype } = wrapper;
        if (!instance || !metatype) continue;
        const prototype = Object.getPrototypeOf(instance) as Record<string, ActionHandler>;
        for (const name of scanner.getAllMethodNames(prototype)) {
          const handler = (instance as typeof prototype)[name] as ActionHandler;
          if (!isRouteMethod(prototype[name] as ActionHandler)) continue;
          const action = this.find(metatype as Type, handler) ?? this.add(metatype as Type, name, handler);
          if (wrapper.isDependencyTreeStatic()) action.singletons.add(instance);
          else action.isRequestScoped = true;
        }
      }
    }
  }

  find(controller: Type, handler: unknown): ActionPlan | undefined {
    return this.byHandler.get(handler)?.find((action) => action.controller === controller);
  }

  actionsOfRoute(handler: RouteHandler): readonly ActionPlan[] {
    return this.byHandler.get(Reflect.getMetadata(SOURCE_METHOD, handler)) ?? [];
  }

  private add(controller: Type, methodName: string, handler: ActionHandler): ActionPlan {
    Reflect.defineMetadata(SOURCE_METHOD, handler, handler);
    const action = new ActionPlan(controller, methodName, handler);
    this.byHandler.set(handler, [...(this.byHandler.get(handler) ?? []), action]);
    return action;
  }
}

/** The running action's plan. Undefined outside HTTP, without `MvcModule`, or on a route that is not ours. */
export function actionOf(context: ExecutionContext): ActionPlan | undefined {
  if (context.getType() !== 'http') return undefined;
  return registrySlot.get(context.getArgByIndex(0))?.find(context.getClass(), context.getHandler());
}

function isRouteMethod(method: ActionHandler): boolean {
  return Reflect.hasMetadata(PATH_METADATA, method) && Reflect.hasMetadata(METHOD_METADATA, method);
}
