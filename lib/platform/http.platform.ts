import { Inject, Injectable } from '@nestjs/common';
import { type AbstractHttpAdapter, ApplicationConfig, HttpAdapterHost } from '@nestjs/core';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { Limits } from '../core/limits.js';
import type { MvcRequest } from '../core/mvc-request.js';
import { MVC_LIMITS } from '../core/tokens.js';
import { ActionRegistry } from './action.registry.js';
import { RequestBody } from './body/request-body.js';
import { type ExpressApp, ExpressDriver } from './express/express.driver.js';
import { type FastifyApp, FastifyDriver } from './fastify/fastify.driver.js';
import { bodySlot, type PlatformDriver, rawRequestOf } from './platform-driver.js';
import type { Route, RouteHandler } from './route.js';

/** Sees each of Nest's routes before it is registered, and passes it on: as it is, changed, later or never. */
export type RouteFilter = (route: Route, register: (route: Route) => void) => void;

type VerbMethod = (...args: unknown[]) => unknown;

const VERBS = (
  'get post put delete patch all options head search query ' +
  'propfind proppatch mkcol copy move lock unlock'
).split(' ');

/** Under `Test.createTestingModule` the adapter arrives after the providers are made. */
export function whenAdapterIsKnown(
  host: HttpAdapterHost,
  use: (adapter: AbstractHttpAdapter) => unknown,
): void {
  if (host.httpAdapter) use(host.httpAdapter);
  else host.init$.subscribe(() => host.httpAdapter && use(host.httpAdapter));
}

/** Connects one app's plans to Express or Fastify. */
@Injectable()
export class HttpPlatform {
  private driver?: PlatformDriver;
  private readonly filters: RouteFilter[] = [];

  constructor(
    private readonly adapterHost: HttpAdapterHost,
    private readonly registry: ActionRegistry,
    private readonly config: ApplicationConfig,
    @Inject(MVC_LIMITS) private readonly limits: Limits,
  ) {
    whenAdapterIsKnown(adapterHost, () => this.connect());
  }

  get adapter(): AbstractHttpAdapter {
    return this.adapterHost.httpAdapter;
  }

  /** The request's body. The action must have set `readsBody`. */
  bodyOf(request: MvcRequest): RequestBody {
    const known = bodySlot.get(request);
    if (known) return known;
    const { bodySettings } = this.connect();
    const encoding = request.headers['content-encoding'];
    return bodySlot.set(request, new RequestBody(request, rawRequestOf(request), bodySettings, encoding));
  }

  /** Call while planning, which is before Nest registers any route. */
  addRouteFilter(filter: RouteFilter): void {
    this.filters.push(filter);
  }

  /** Steps between Nest and the adapter's `get`, `post` and so on. Call once the actions are planned. */
  interceptRoutes(): void {
    const driver = this.connect();
    const adapter = this.adapter as unknown as Record<string, VerbMethod | undefined>;
    const originals = new Map(VERBS.map((verb) => [verb, adapter[verb]?.bind(adapter)]));
    // By the route's own verb, since a filter may pass on another route than the one that it was given.
    const register = (route: Route): void =>
      driver.addRoute(route, (handler) => originals.get(route.verb)?.(route.path, handler));
    for (const [verb, original] of originals) {
      if (!original) continue;
      adapter[verb] = (...args) => {
        const [path, handler] = args as [string, RouteHandler];
        const actions = typeof handler === 'function' ? this.registry.actionsOfRoute(handler) : [];
        if (actions.length === 0) return original(...args);
        return this.filter({ verb, path, handler, actions }, register);
      };
    }
  }

  private filter(route: Route, register: (route: Route) => void, index = 0): void {
    const filter = this.filters[index];
    if (filter) filter(route, (passed) => this.filter(passed, register, index + 1));
    else register(route);
  }

  private connect(): PlatformDriver {
    if (this.driver) return this.driver;
    const { adapter } = this;
    const driver = this.createDriver(adapter);
    // This call is the only place where Nest reveals its `rawBody` option.
    const registerParsers = adapter.registerParserMiddleware.bind(adapter);
    adapter.registerParserMiddleware = (prefix?: string, rawBody?: boolean): unknown => {
      driver.bodySettings.keepsRawBody = rawBody === true;
      return registerParsers(prefix, rawBody);
    };
    return (this.driver = driver);
  }

  private createDriver(adapter: AbstractHttpAdapter): PlatformDriver {
    const type = adapter.getType();
    const host = { limits: this.limits, registry: this.registry, config: this.config };
    if (type === 'express') return new ExpressDriver(adapter.getInstance<ExpressApp>(), host);
    if (type === 'fastify') return new FastifyDriver(adapter.getInstance<FastifyApp>(), host);
    throw new MvcConfigurationError('MvcModule', `it runs on Express and Fastify, not on "${type}".`);
  }
}
