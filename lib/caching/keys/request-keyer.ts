import type { ActionPlan } from '../../core/action-plan.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { type AjaxOptions, isAjaxRequest } from '../../core/negotiation.js';
import { type MvcUserOptions, type Principal, principalOf } from '../../core/principal.js';
import { hasAppGuards } from '../../platform/nest/action-enhancers.js';
import { type NestInput, nestInputsOf } from '../../platform/nest/nest-inputs.js';
import { announcesBody, hostNamesOf } from '../../platform/http/request-facts.js';
import { isHeaderName } from '../../platform/http/vary.js';
import { digestOf } from '../../stores/digest.js';
import type { CachePolicy } from '../cache-settings.js';
import { type AmbientInput, ambientInputsOf, headerBehind, isPersonal } from './ambient-inputs.js';
import { pathTag, storeTag } from './cache-tags.js';
import { urlCanonicalizer } from './canonical-url.js';

/** How one request stands with the cache. */
export interface Visit {
  readonly user: Principal | undefined;
  /** Undefined when it bypasses the store. */
  readonly key: string | undefined;
  /** Whether the client may keep a good response for the policy's duration. */
  readonly isClientCached: boolean;
  /** Whether no proxy may keep the response. */
  readonly isPrivate: boolean;
  /** The request headers that are in the key. */
  readonly vary: readonly string[];
}

/** Decides which requests to one action get the same response, and which get none from the cache. */
export class RequestKeyer {
  private readonly canonicalUrl: (url: string) => string;
  private readonly nestInputs: readonly NestInput[];
  private readonly hasAppGuards: boolean;
  private readonly isAlwaysPrivate: boolean;
  private readonly keyedHeaders: readonly string[];
  private readonly holeNames: readonly string[];

  /** `actionId` is the same in every instance of the app, and no other action has it. */
  constructor(
    private readonly action: ActionPlan,
    private readonly actionId: string,
    private readonly policy: CachePolicy,
    private readonly options: MvcUserOptions & AjaxOptions,
  ) {
    this.canonicalUrl = urlCanonicalizer(policy.varyByQuery);
    this.nestInputs = nestInputsOf(action);
    this.hasAppGuards = hasAppGuards(action);
    this.keyedHeaders = ['range', 'if-range', ...policy.varyByHeader.map((name) => name.toLowerCase())];
    this.holeNames = Object.keys(policy.holes);
    this.isAlwaysPrivate =
      this.hasAppGuards || action.isUnderAuthorization || this.holeNames.length > 0 || !!policy.varyByCustom;
  }

  visitOf(request: MvcRequest, isEnabled: boolean): MaybePromise<Visit> {
    const { location, shared, varyByHeader, varyByCustom, when } = this.policy;
    const { authorization, cookie } = request.headers;
    const user = principalOf(request, this.options);
    const inputs = ambientInputsOf(request, this.nestInputs);
    const hasCredentials = Boolean(user ?? request.user) || authorization !== undefined;
    const mayBeSomeone = hasCredentials || cookie !== undefined || this.hasAppGuards;
    const isPrivate =
      this.isAlwaysPrivate || (shared ? hasCredentials : mayBeSomeone) || inputs.some(isPersonal);
    const vary = [...varyByHeader, ...inputs.map(headerBehind).filter(isHeaderName)];
    const visit = (isClientCached: boolean, key?: string): Visit => ({
      user,
      key,
      isClientCached,
      isPrivate,
      vary,
    });

    const isRead = (request.method === 'GET' || request.method === 'HEAD') && !announcesBody(request);
    if (!isEnabled || !isRead || location === 'none') return visit(false);
    return andThen(when ? when(request) : true, (isWanted) => {
      if (!isWanted) return visit(false);
      if (location === 'client') return visit(true);
      if (!shared && !user && mayBeSomeone) return visit(false);
      return andThen(varyByCustom?.(request), (custom) =>
        visit(location === 'any', this.keyOf(request, user, inputs, custom)),
      );
    });
  }

  /** Whether the action signed someone in or out, so that its response is not for the caller in the key. */
  hasCallerChanged(request: MvcRequest, { user }: Visit): boolean {
    return !this.policy.shared && principalOf(request, this.options)?.id !== user?.id;
  }

  /** The tags by which an entry is evicted along with its path, action or user. */
  storeTagsOf(request: MvcRequest, { user }: Visit): string[] {
    const tags = [pathTag(request.originalUrl), storeTag('action', this.action.name)];
    return user && !this.policy.shared ? [...tags, storeTag('user', String(user.id))] : tags;
  }

  private keyOf(
    request: MvcRequest,
    user: Principal | undefined,
    inputs: AmbientInput[],
    custom: unknown,
  ): string {
    if (typeof custom === 'object' && custom !== null && !Array.isArray(custom))
      throw new MvcConfigurationError(this.action.name, 'varyByCustom gave an object. Give a string.');
    const { url, originalUrl, headers } = request;
    // As JSON, no text in one part can pass for another part.
    const parts = [
      this.actionId,
      this.holeNames,
      hostNamesOf(request),
      this.canonicalUrl(url),
      originalUrl === url ? null : this.canonicalUrl(originalUrl),
      this.policy.shared || [user?.id, user?.roles],
      isAjaxRequest(request, this.options),
      this.keyedHeaders.map((name) => headers[name]),
      inputs,
      custom,
    ];
    return digestOf(JSON.stringify(parts));
  }
}
