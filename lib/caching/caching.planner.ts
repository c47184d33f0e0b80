import { Inject, Injectable, Logger, type NestInterceptor } from '@nestjs/common';
import { ApplicationConfig } from '@nestjs/core';
import { BindingPlanner } from '../binding/arguments/binding.planner.js';
import type { BoundArguments } from '../binding/arguments/bound-arguments.js';
import type { ActionPlan, ActionPlanner } from '../core/action-plan.js';
import { CacheBypass } from '../core/cache-bypass.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { AjaxOptions } from '../core/negotiation.js';
import { type MvcUserOptions, principalOf } from '../core/principal.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { surroundAppInterceptors } from '../platform/nest/action-enhancers.js';
import { httpMethodOf } from '../platform/nest/action-metadata.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { isEventStream } from '../platform/nest/reply-metadata.js';
import { notingArrival } from '../platform/http/request-facts.js';
import { setHeader } from '../platform/http/response.js';
import { ResponseService } from '../platform/nest/response.service.js';
import { checkOptions } from '../core/check-options.js';
import { CacheSettings } from './cache-settings.js';
import { cachingOf, evictionMarks, NEVER } from './caching.decorators.js';
import type { OutputCacheContext } from './caching.options.js';
import { EvictInterceptor } from './evict.interceptor.js';
import { hitRescue } from './hit-rescue.interceptor.js';
import { tagsFor } from './keys/cache-tags.js';
import { RequestKeyer } from './keys/request-keyer.js';
import { EVICTION_RULES } from './option-rules.js';
import { OutputCacheInterceptor } from './output-cache.interceptor.js';
import { StaleRefresher } from './stale-refresher.js';
import { Evictor } from './storage/evictor.js';
import { ResponseShelf } from './storage/response-shelf.js';
import { SingleFlight } from './storage/single-flight.js';

const bypass: NestInterceptor = {
  intercept(context, next) {
    setHeader(context.getArgByIndex(1), 'X-Cache', 'BYPASS');
    return next.handle();
  },
};

/** Gives each action with a caching decorator its interceptors. */
@Injectable()
export class CachingPlanner implements ActionPlanner {
  private readonly cached = new Set<ActionPlan>();

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: MvcUserOptions & AjaxOptions,
    private readonly settings: CacheSettings,
    private readonly bypass: CacheBypass,
    private readonly evictor: Evictor,
    private readonly shelf: ResponseShelf,
    private readonly flights: SingleFlight,
    private readonly refresher: StaleRefresher,
    private readonly binding: BindingPlanner,
    private readonly responses: ResponseService,
    private readonly config: ApplicationConfig,
    platform: HttpPlatform,
  ) {
    platform.addRouteFilter((route, register) =>
      register(route.actions.some((action) => this.cached.has(action)) ? notingArrival(route) : route),
    );
  }

  plan(action: ActionPlan): void {
    this.planEviction(action);
    this.planCaching(action);
  }

  private planEviction(action: ActionPlan): void {
    const isRead = ['GET', 'HEAD', 'OPTIONS'].includes(httpMethodOf(action));
    const declared = [
      ...(isRead ? [] : evictionMarks.onClasses(action).flat()),
      ...evictionMarks.onMethod(action),
    ];
    if (declared.length === 0) return;
    const place = `${action.name} (@EvictOutputCache)`;
    const tags = declared.flatMap((options) => {
      checkOptions(place, options, EVICTION_RULES);
      const given = [options.tags ?? []].flat();
      if (given.length === 0)
        throw new MvcConfigurationError(place, "give tags, as in { tags: ['orders'] }.");
      return given;
    });
    const tagsOf = (request: MvcRequest): string[] => tagsFor(tags, this.contextOf(action, request));
    action.interceptors.push(new EvictInterceptor(action.name, tagsOf, this.evictor));
  }

  private planCaching(action: ActionPlan): void {
    const { onClass, onMethod } = cachingOf(action);
    const declared = onMethod ?? onClass;
    const isCacheable = ['GET', 'HEAD', 'ALL'].includes(httpMethodOf(action)) && !isEventStream(action);
    if (declared === undefined || (!isCacheable && onMethod === undefined)) return;
    if (declared === NEVER) return void action.interceptors.push(bypass);

    const policy = this.settings.policyOf(`${action.name} (@OutputCache)`, declared);
    if (!isCacheable) {
      new Logger('OutputCache').warn(
        `${action.name}: @OutputCache stores only whole GET and HEAD responses.`,
      );
      return void action.interceptors.push(bypass);
    }
    // Controllers in different modules may share a name. Every instance of the app plans them in the same order.
    const namesakes = [...this.cached, action].filter(({ name }) => name === action.name);
    const position = [...new Set(namesakes.map(({ controller }) => controller))].indexOf(action.controller);
    const keyer = new RequestKeyer(action, `${action.name}#${position}`, policy, this.options);
    const contextOf = (request: MvcRequest): OutputCacheContext => this.contextOf(action, request);
    const answer = this.responses.answererFor(action);
    const { settings, shelf, flights, refresher } = this;
    this.cached.add(action);
    surroundAppInterceptors(action, this.config, hitRescue);
    action.interceptors.push(
      new OutputCacheInterceptor(
        { policy, keyer, contextOf, answer },
        { settings, bypass: this.bypass, shelf, flights, refresher },
      ),
    );
  }

  private contextOf(action: ActionPlan, request: MvcRequest): OutputCacheContext {
    // Guards have run, so either the arguments are bound or there are none to wait for.
    const args = this.binding.bind(action, request) as BoundArguments;
    return { request, user: principalOf(request, this.options), args };
  }
}
