import { Inject, Injectable, type OnModuleInit } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { Limits } from '../core/limits.js';
import type { AjaxOptions } from '../core/negotiation.js';
import { MVC_LIMITS, MVC_OPTIONS } from '../core/tokens.js';
import { hasUploadInterceptor } from '../platform/nest/action-enhancers.js';
import { mergeForFastify } from '../platform/fastify/fastify.routes.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import type { Route } from '../platform/http/route.js';
import { rivalsByRoute } from '../platform/nest/endpoint.js';
import { sharedRoute, shareOfRoute } from '../platform/nest/shared-route.js';
import { keepVary } from '../platform/patches/response-methods.patch.js';
import { excuseSharedRoutes, hasRouteConflictPolicy } from '../platform/patches/route-conflicts.patch.js';
import { type ActionSelector, selectorsOf } from './action-selector.js';
import { type Candidate, ranked, requireDistinct } from './candidates.js';
import { Selection } from './selection.js';

/** Puts the handlers of a route behind one dispatcher, where any of them has a selector. */
@Injectable()
export class SelectorsPlanner implements ActionPlanner, OnModuleInit {
  private readonly selectors = new Map<ActionPlan, readonly ActionSelector[]>();
  private readonly held: Route[] = [];
  private registering?: Promise<void>;

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: AjaxOptions,
    @Inject(MVC_LIMITS) private readonly limits: Limits,
    private readonly platform: HttpPlatform,
    private readonly config: ApplicationConfig,
  ) {}

  plan(action: ActionPlan): void {
    const selectors = selectorsOf(action);
    if (selectors.length === 0) return;
    for (const { label, problem } of selectors) {
      if (problem) throw new MvcConfigurationError(`${action.name} (${label})`, problem);
    }
    if (this.selectors.size === 0)
      this.platform.addRouteFilter((route, register) => this.hold(route, register));
    this.selectors.set(action, selectors);
  }

  async beforeRoutes(): Promise<void> {
    if (this.selectors.size > 0 && hasRouteConflictPolicy(this.config))
      await excuseSharedRoutes((action) => selectorsOf(action).length > 0);
  }

  /** Where a failure to register the routes stops the app. */
  async onModuleInit(): Promise<void> {
    await this.registering;
  }

  /**
   * Delays a route, because other handlers of its path may come later, from any module. Nest hands over all its routes
   * synchronously, so a microtask sees them all, and registers them in order before any lifecycle hook can add more.
   */
  private hold(route: Route, register: (route: Route) => void): void {
    this.held.push(route);
    if (this.held.length > 1) return;
    this.registering = Promise.resolve().then(() => this.merge(this.held.splice(0)).forEach(register));
    this.registering.catch(() => undefined);
  }

  private merge(routes: readonly Route[]): Route[] {
    return [...rivalsByRoute(routes, this.config, this.platform.driver.isCaseSensitive)].flatMap(
      ([route, rivals]) => {
        if (!rivals.some(({ action }) => this.selectors.has(action))) return route;
        const candidates = rivals.map((one) => ({ ...one, selectors: this.selectors.get(one.action) ?? [] }));
        if (!this.isFastify) return shareOfRoute(route, rivals, () => this.routeFor(candidates));
        return route === rivals[0]?.route ? mergeForFastify(candidates, (some) => this.routeFor(some)) : [];
      },
    );
  }

  private routeFor(candidates: readonly Candidate[]): Route {
    requireDistinct(candidates);
    const services = { options: this.options, limits: this.limits, platform: this.platform };
    const selectors = candidates.flatMap((candidate) => candidate.selectors);
    const vary = [...new Set(selectors.flatMap((selector) => selector.vary(this.options)))];
    const readsBody = selectors.some((selector) => selector.readsBody);
    if (readsBody && this.isFastify) this.refuseUploadInterceptors(candidates);
    const route = sharedRoute(ranked(candidates), (request, response) => {
      keepVary(response, vary);
      const selection = new Selection(request, response, services);
      return (candidate) => selection.meetsAll(candidate.selectors);
    });
    return { ...route, readsBody };
  }

  private refuseUploadInterceptors(candidates: readonly Candidate[]): void {
    const upload = candidates.find(({ action }) =>
      hasUploadInterceptor(action, this.config.getGlobalInterceptors()),
    );
    if (!upload) return;
    throw new MvcConfigurationError(
      upload.action.name,
      'on Fastify, a file interceptor cannot read a body that @WhenField has read on the same route. ' +
        'Remove the interceptor and bind the upload as a FormFile.',
    );
  }

  private get isFastify(): boolean {
    return this.platform.adapter.getType() === 'fastify';
  }
}
