import { inspect } from 'node:util';
import { Injectable, type Type } from '@nestjs/common';
import type { ActionHandler, ActionPlanner } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { PathTemplate } from '../../platform/http/path-template.js';
import { isRouteMethod } from '../../platform/nest/action.registry.js';
import { RoutePaths } from '../../platform/nest/route-paths.js';
import { ActionRoute } from './action-route.js';

/** Finds an action's route by its class or by its name. Each is worked out when it is first linked to. */
@Injectable()
export class ActionRoutes implements ActionPlanner {
  private readonly byController = new Map<Type, Map<string, ActionRoute>>();
  private readonly byName = new Map<string, ActionRoute>();

  constructor(private readonly paths: RoutePaths) {}

  /** Forgets what was asked before start-up, or by an earlier app of a testing module: its prefix may differ. */
  plan(): void {
    this.byController.clear();
    this.byName.clear();
  }

  of(controller: Type, methodName: string): ActionRoute {
    const routes = this.byController.get(controller) ?? new Map<string, ActionRoute>();
    const route = routes.get(methodName) ?? this.create(controller, methodName);
    this.byController.set(controller, routes.set(methodName, route));
    return route;
  }

  /** `Orders.show` or `OrdersController.show`. */
  named(name: string): ActionRoute {
    const route = this.byName.get(name) ?? this.find(name);
    this.byName.set(name, route);
    return route;
  }

  private find(name: string): ActionRoute {
    const [, className, methodName = ''] = /^([^.]+)\.(.+)$/.exec(name) ?? [];
    const place = `url(${inspect(name)})`;
    if (!className)
      throw new MvcConfigurationError(place, "name a controller and a method, as in 'Orders.show'.");
    const named = this.paths.controllers.filter((one) =>
      [className, `${className}Controller`].includes(one.name),
    );
    const withMethod = named.filter((one) => routeMethodOf(one, methodName));
    const exact = withMethod.filter((one) => one.name === className);
    const [controller = named[0], other] = exact.length > 0 ? exact : withMethod;
    if (!controller) throw new MvcConfigurationError(place, `no controller is called ${className}.`);
    if (other) {
      throw new MvcConfigurationError(
        place,
        `several controllers are called ${controller.name}. Rename one, or use UrlGenerator, which takes the class.`,
      );
    }
    return this.of(controller, methodName);
  }

  private create(controller: Type, methodName: string): ActionRoute {
    if (typeof controller !== 'function') {
      throw new MvcConfigurationError(
        `The URL of "${methodName}"`,
        `give the controller's class, not ${inspect(controller, { depth: 0 })}. If it is undefined, look for a circular import.`,
      );
    }
    const name = `${controller.name}.${methodName}`;
    const method = routeMethodOf(controller, methodName);
    const paths = method ? this.paths.of({ controller, method }) : [];
    if (!method || paths.length === 0) {
      throw new MvcConfigurationError(
        `The URL of ${name}`,
        method
          ? `${controller.name} has no routes. Add it to the controllers of a module.`
          : 'there is no such action. Name a method that has a route decorator, such as @Get().',
      );
    }
    return new ActionRoute(
      name,
      paths.map((path) => new PathTemplate(path)),
      this.paths.sharedParametersOf(controller),
      this.paths.versionSegmentsOf({ controller, method }),
    );
  }
}

function routeMethodOf(controller: Type, name: string): ActionHandler | undefined {
  const method: unknown = controller.prototype[name];
  return typeof method === 'function' && isRouteMethod(method) ? (method as ActionHandler) : undefined;
}
