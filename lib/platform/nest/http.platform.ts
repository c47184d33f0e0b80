import { Inject, Injectable } from '@nestjs/common';
import { type AbstractHttpAdapter, ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { ActionContext } from '../../core/action-context.js';
import type { ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Limits } from '../../core/limits.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { MVC_LIMITS } from '../../core/tokens.js';
import { type PlatformDriver, requestBodyOf } from '../body/platform-driver.js';
import type { RequestBody } from '../body/request-body.js';
import { ExpressDriver } from '../express/express.driver.js';
import { FastifyDriver } from '../fastify/fastify.driver.js';
import {
  isActive,
  needsBody,
  needsSentBytes,
  type Route,
  type RouteHandler,
  standIn,
} from '../http/route.js';
import { onEachAdapter } from '../patches/adapter-host.patch.js';
import { interceptRoutes, onRawBodyOption } from '../patches/adapter-methods.patch.js';
import { ActionRegistry } from './action.registry.js';
import { mayDecline } from './endpoint.js';

/** Sees each of Nest's routes before it is registered, and passes it on: as it is, changed, later or never. */
export type RouteFilter = (route: Route, register: (route: Route) => void) => void;

/** Connects one app's plans to Express or Fastify. */
@Injectable()
export class HttpPlatform {
  /** The actions whose routes Nest has registered through us. */
  readonly routedActions = new WeakSet<ActionPlan>();

  private currentDriver?: PlatformDriver;
  private readonly filters: RouteFilter[] = [];

  constructor(
    private readonly adapterHost: HttpAdapterHost,
    private readonly registry: ActionRegistry,
    private readonly config: ApplicationConfig,
    @Inject(MVC_LIMITS) private readonly limits: Limits,
  ) {
    onEachAdapter(adapterHost, (adapter) => {
      const driver = (this.currentDriver = this.createDriver(adapter));
      onRawBodyOption(adapter, (isOn) => (driver.bodySettings.keepsRawBody = isOn));
    });
  }

  get adapter(): AbstractHttpAdapter {
    return this.adapterHost.httpAdapter;
  }

  get driver(): PlatformDriver {
    return this.currentDriver as PlatformDriver;
  }

  /** The request's body. The action must have set `readsBody`. */
  bodyOf(request: MvcRequest): RequestBody {
    return requestBodyOf(request, this.driver.bodySettings);
  }

  /** Call before Nest registers any route: from a constructor, or while planning. */
  addRouteFilter(filter: RouteFilter): void {
    this.filters.push(filter);
  }

  /** Steps between Nest and the adapter's `get`, `post` and so on. Call once the actions are planned. */
  interceptRoutes(): void {
    const { driver } = this;
    const register = interceptRoutes(this.adapter, (verb, path, handler) => {
      const actions = this.registry.actionsOfRoute(handler);
      if (actions.length === 0) return false;
      for (const action of actions) this.routedActions.add(action);
      // Innermost, so that an action which shares a route with others still gets a context of its own.
      const route = { verb, path, actions, handler: withActionContext({ verb, path, actions, handler }) };
      this.filter(route, (passed) => {
        const ready = needsBody(passed) ? withBody(passed, driver) : passed.handler;
        driver.addRoute({ ...passed, handler: ready }, (entry) => register(passed.verb, passed.path, entry));
      });
      return true;
    });
  }

  private filter(route: Route, register: (route: Route) => void, index = 0): void {
    const filter = this.filters[index];
    if (filter) filter(route, (passed) => this.filter(passed, register, index + 1));
    else register(route);
  }

  private createDriver(adapter: AbstractHttpAdapter): PlatformDriver {
    const type = adapter.getType();
    if (type === 'fastify') return new FastifyDriver(adapter.getInstance(), this.limits);
    if (type !== 'express')
      throw new MvcConfigurationError('MvcModule', `it runs on Express and Fastify, not on "${type}".`);
    return new ExpressDriver(adapter.getInstance(), this.limits, (route, later) =>
      route.actions.some((action) => mayDecline(action, this.config, later)),
    );
  }
}

function withActionContext(route: Route): RouteHandler {
  const { handler, actions } = route;
  if (!isActive(route)) return handler;
  return standIn(handler, (request, response, next) =>
    handler(request, response, new ActionContext(request, actions).enter(next)),
  );
}

/** Reads the body ahead of the route's guards, where they may expect it and no parser has read it. */
function withBody(route: Route, { bodySettings }: PlatformDriver): RouteHandler {
  const { handler } = route;
  const keepsSentBytes = needsSentBytes(route);
  return standIn(handler, (request, response, next) => {
    const body = requestBodyOf(request, bodySettings);
    if (keepsSentBytes) body.keepSentBytes();
    const reading = body.readForGuards();
    return reading ? reading.then(() => handler(request, response, next)) : handler(request, response, next);
  });
}
