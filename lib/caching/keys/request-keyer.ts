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
import {
  type AmbientInput,
  ambientInputsOf,
  headerBehind,
  isPersonal,
  sessionValue,
} from './ambient-inputs.js';
import { pathTag, storeTag } from './cache-tags.js';
import { urlCanonicalizer } from './canonical-url.js';
import type { QueryKeyTest } from './query-keys.js';

/** What an action's key is made from, besides its policy. Worked out at start-up. */
export interface KeySources {
  /** The same in every instance of the app, and no other action has it. */
  readonly actionId: string;
  readonly queryKeys: QueryKeyTest;
  readonly versionHeadersOf: (request: MvcRequest) => readonly string[];
}

/** The request's cache key and privacy flags. */
export interface Cacheability {
  readonly user: Principal | undefined;
  /** Whether the entry is this user's alone. */
  readonly isOwnEntry: boolean;
  /** Whether nothing suggests that the app knows the caller. */
  readonly isAnonymous: boolean;
  /** Undefined when it bypasses the store. */
  readonly key: string | undefined;
  /** Whether the client may keep a good response for the policy's duration. */
  readonly isClientCached: boolean;
  /** Whether no proxy may keep the response. */
  readonly isPrivate: boolean;
  /** The request headers that the response depends on, for its `Vary`. */
  readonly vary: readonly string[];
  /** Those of them by which Nest chose the version. They are not in `key`. */
  readonly versionHeaders: readonly string[];
}

/** Decides which requests to one action get the same response, and which get none from the cache. */
export class RequestKeyer {
  private readonly canonicalUrl: (url: string) => string;
  private readonly nestInputs: readonly NestInput[];
  private readonly hasAppGuards: boolean;
  private readonly isAlwaysPrivate: boolean;
  private readonly keyedHeaders: readonly string[];
  private readonly holeNames: readonly string[];

  constructor(
    private readonly action: ActionPlan,
    private readonly sources: KeySources,
    private readonly policy: CachePolicy,
    private readonly options: MvcUserOptions & AjaxOptions,
  ) {
    this.canonicalUrl = urlCanonicalizer(sources.queryKeys);
    this.nestInputs = nestInputsOf(action);
    this.hasAppGuards = hasAppGuards(action);
    this.keyedHeaders = ['range', 'if-range', ...policy.varyByHeader.map((name) => name.toLowerCase())];
    this.holeNames = Object.keys(policy.holes);
    this.isAlwaysPrivate =
      this.hasAppGuards || action.isUnderAuthorization || this.holeNames.length > 0 || !!policy.varyByCustom;
  }

  cacheabilityOf(request: MvcRequest, isEnabled: boolean): MaybePromise<Cacheability> {
    const { location, shared, varyByHeader, varyByCustom, when } = this.policy;
    const { authorization, cookie } = request.headers;
    const user = principalOf(request, this.options);
    const inputs = ambientInputsOf(request, this.nestInputs);
    const hasCredentials = Boolean(user ?? request.user) || authorization !== undefined;
    const mayBeSomeone = hasCredentials || cookie !== undefined || this.hasAppGuards;
    const isPrivate =
      this.isAlwaysPrivate || (shared ? hasCredentials : mayBeSomeone) || inputs.some(isPersonal);
    const versionHeaders = this.sources.versionHeadersOf(request);
    const vary = [...varyByHeader, ...versionHeaders, ...inputs.map(headerBehind).filter(isHeaderName)];
    const cacheability = (isClientCached: boolean, key?: string): Cacheability => ({
      user,
      isOwnEntry: user !== undefined && !shared,
      isAnonymous: !mayBeSomeone,
      key,
      isClientCached,
      isPrivate,
      vary,
      versionHeaders,
    });

    const isRead = (request.method === 'GET' || request.method === 'HEAD') && !announcesBody(request);
    if (!isEnabled || !isRead || location === 'none') return cacheability(false);
    return andThen(when ? when(request) : true, (isWanted) => {
      if (!isWanted) return cacheability(false);
      if (location === 'client') return cacheability(true);
      if (!shared && !user && mayBeSomeone) return cacheability(false);
      return andThen(varyByCustom?.(request), (custom) =>
        cacheability(location === 'any', this.keyOf(request, user, inputs, custom)),
      );
    });
  }

  /** Gives the test for whether someone has been signed in or out since this call, or the session has changed. */
  watchCaller(request: MvcRequest): () => boolean {
    const before = this.callerOf(request);
    return () => this.callerOf(request) !== before;
  }

  /** The tags by which an entry is evicted along with its path, action or user. */
  storeTagsOf(request: MvcRequest, { user }: Cacheability): string[] {
    const tags = [pathTag(request.originalUrl), storeTag('action', this.action.name)];
    return user && !this.policy.shared ? [...tags, storeTag('user', String(user.id))] : tags;
  }

  /** NaN, which equals nothing, if the caller cannot be described. An error here would break the sending. */
  private callerOf(request: MvcRequest): string | number {
    try {
      const user = principalOf(request, this.options);
      return JSON.stringify([user?.id, user?.roles, Boolean(request.user), sessionValue(request.session)]);
    } catch {
      return NaN;
    }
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
    // Other releases find entries by this key, so the parts must not change. As JSON, no text in one part can pass for another part.
    const parts = [
      this.sources.actionId,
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
