import {
  Inject,
  Injectable,
  Logger,
  type NestInterceptor,
  type OnApplicationBootstrap,
} from '@nestjs/common';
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
import { httpMethodOf } from '../platform/nest/action-metadata.js';
import { HttpPlatform } from '../platform/nest/http.platform.js';
import { declaredHeadersOf, versionHeadersReader } from '../platform/nest/nest-inputs.js';
import { isEventStream } from '../platform/nest/reply-metadata.js';
import { notingArrival } from '../platform/http/request-facts.js';
import { setHeader } from '../platform/http/response.js';
import { ResponseService } from '../platform/nest/response.service.js';
import { checkResponseCapture } from '../platform/patches/response-capture.patch.js';
import { checkResponseMethods } from '../platform/patches/response-methods.patch.js';
import { checkOptions } from '../core/check-options.js';
import { CacheSettings } from './cache-settings.js';
import { cachingOf, evictionMarks, NEVER } from './caching.decorators.js';
import type { OutputCacheContext } from './caching.options.js';
import { EvictInterceptor } from './evict.interceptor.js';
import { tagsFor } from './keys/cache-tags.js';
import { queryKeysOf } from './keys/query-keys.js';
import { RequestKeyer } from './keys/request-keyer.js';
import { EVICTION_RULES } from './option-rules.js';
import { watchAppInterceptors } from './outer-cache.interceptor.js';
import { OutputCacheInterceptor } from './output-cache.interceptor.js';
import { RequestTracker } from './request-tracker.js';
import { HitSender } from './responses/hit-sender.js';
import { StaleRefresher } from './stale-refresher.js';
import { Evictor } from './storage/evictor.js';
import { GuardedStore } from './storage/guarded-store.js';
import { ResponseStore } from './storage/response-store.js';
import { SingleFlight } from './storage/single-flight.js';

const markAsBypass: NestInterceptor = {
  intercept(context, next) {
    setHeader(context.getArgByIndex(1), 'X-Cache', 'BYPASS');
    return next.handle();
  },
};

/** Gives each action with a caching decorator its interceptors. */
@Injectable()
export class CachingPlanner implements ActionPlanner, OnApplicationBootstrap {
  private readonly cached = new Set<ActionPlan>();
  private hasEvictions = false;

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: MvcUserOptions & AjaxOptions,
    private readonly settings: CacheSettings,
    private readonly bypass: CacheBypass,
    private readonly evictor: Evictor,
    private readonly store: GuardedStore,
    private readonly responseStore: ResponseStore,
    private readonly flights: SingleFlight,
    private readonly refresher: StaleRefresher,
    private readonly requests: RequestTracker,
    private readonly binding: BindingPlanner,
    private readonly responses: ResponseService,
    private readonly config: ApplicationConfig,
    private readonly platform: HttpPlatform,
  ) {
    platform.addRouteFilter((route, register) =>
      register(route.actions.some((action) => this.cached.has(action)) ? notingArrival(route) : route),
    );
  }

  plan(action: ActionPlan): void {
    this.planEviction(action);
    this.planCaching(action);
  }

  beforeRoutes(): void {
    if (this.cached.size > 0 || this.hasEvictions) checkResponseMethods();
    if (this.cached.size > 0) checkResponseCapture(this.platform.adapter);
  }

  /** An app that uses the store only for nonces gets no key of the cache's. */
  onApplicationBootstrap(): void {
    if (this.cached.size > 0 || this.hasEvictions) this.store.beginWatching();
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
    this.hasEvictions = true;
    watchAppInterceptors(action, this.config);
    action.interceptors.push(new EvictInterceptor(action.name, tagsOf, this.evictor, isEventStream(action)));
  }

  private planCaching(action: ActionPlan): void {
    const { onClass, onMethod } = cachingOf(action);
    const declared = onMethod ?? onClass;
    const isCacheable = ['GET', 'HEAD', 'ALL'].includes(httpMethodOf(action)) && !isEventStream(action);
    if (declared === undefined || (!isCacheable && onMethod === undefined)) return;
    if (declared === NEVER) return void action.interceptors.push(markAsBypass);

    const policy = this.settings.policyOf(`${action.name} (@OutputCache)`, declared);
    if (!isCacheable) {
      new Logger('OutputCache').warn(
        `${action.name}: @OutputCache stores only whole GET and HEAD responses.`,
      );
      return void action.interceptors.push(markAsBypass);
    }
    const sources = {
      actionId: this.idOf(action),
      queryKeys: queryKeysOf(policy.varyByQuery, this.binding.bindingOf(action).arguments),
      versionHeadersOf: versionHeadersReader(this.config),
    };
    const cached = {
      policy,
      keyer: new RequestKeyer(action, sources, policy, this.options),
      hits: new HitSender(action, this.responses.answererFor(action)),
      declaredHeaders: declaredHeadersOf(action),
      contextOf: (request: MvcRequest) => this.contextOf(action, request),
    };
    const { settings, bypass, responseStore, flights, refresher, requests } = this;
    this.cached.add(action);
    watchAppInterceptors(action, this.config);
    action.interceptors.push(
      new OutputCacheInterceptor(cached, { settings, bypass, responseStore, flights, refresher, requests }),
    );
  }

  /** Controllers in different modules may share a name. Every instance of the app plans them in the same order. */
  private idOf(action: ActionPlan): string {
    const namesakes = [...this.cached, action].filter(({ name }) => name === action.name);
    const position = [...new Set(namesakes.map(({ controller }) => controller))].indexOf(action.controller);
    return `${action.name}#${position}`;
  }

  private contextOf(action: ActionPlan, request: MvcRequest): OutputCacheContext {
    // Guards have run, so either the arguments are bound or there are none to wait for.
    const args = this.binding.bind(action, request) as BoundArguments;
    return { request, user: principalOf(request, this.options), args };
  }
}
