import { Inject, Injectable } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { MVC_OPTIONS } from '../core/tokens.js';
import { checkOptions } from '../core/check-options.js';
import type { MvcCacheOptions, OutputCacheOptions, OutputCacheProfile } from './caching.options.js';
import { ACTION_RULES, MODULE_RULES, PROFILE_RULES } from './option-rules.js';

/** In seconds. */
export const DEFAULT_DURATION = 60;

/** The options of one action, with its profile and the defaults filled in. */
export interface CachePolicy extends Pick<OutputCacheProfile, 'varyByCustom' | 'when'> {
  readonly duration: number;
  readonly staleWhileRevalidate: number;
  readonly location: NonNullable<OutputCacheProfile['location']>;
  readonly varyByQuery: readonly string[];
  readonly varyByHeader: readonly string[];
  readonly shared: boolean;
  readonly tags: NonNullable<OutputCacheProfile['tags']>;
  readonly holes: NonNullable<OutputCacheProfile['holes']>;
}

/** The `cache` options, checked and with their defaults. */
@Injectable()
export class CacheSettings {
  readonly enabled: boolean;
  readonly maxBodyBytes: number;
  readonly storeTimeoutMs: number;
  readonly lockTimeoutMs: number;

  private readonly profiles = new Map<string, OutputCacheProfile>();

  constructor(@Inject(MVC_OPTIONS) { cache: options = {} }: { cache?: MvcCacheOptions }) {
    checkOptions('cache', options, MODULE_RULES);
    this.enabled = options.enabled ?? true;
    this.maxBodyBytes = options.maxBodyBytes ?? 8 * 1024 * 1024;
    this.storeTimeoutMs = options.storeTimeoutMs ?? 500;
    this.lockTimeoutMs = options.lockTimeoutMs ?? 10_000;
    for (const [name, profile] of Object.entries(options.profiles ?? {})) {
      checkOptions(`cache.profiles.${name}`, profile, PROFILE_RULES);
      this.profiles.set(name, withoutUndefined(profile));
    }
  }

  policyOf(place: string, declared: OutputCacheOptions): CachePolicy {
    checkOptions(place, declared, ACTION_RULES);
    const own = withoutUndefined(declared);
    const profile = own.profile === undefined ? {} : this.profiles.get(own.profile);
    if (!profile)
      throw new MvcConfigurationError(
        place,
        `there is no profile "${own.profile}". Add it to cache.profiles.`,
      );
    const { varyByQuery = '*', varyByHeader = [], ...options } = { ...profile, ...own };
    return {
      duration: DEFAULT_DURATION,
      staleWhileRevalidate: 0,
      location: 'server',
      shared: false,
      holes: {},
      ...options,
      varyByQuery: [varyByQuery].flat(),
      varyByHeader: [varyByHeader].flat(),
      tags: [profile.tags ?? [], own.tags ?? []].flat(),
    };
  }
}

function withoutUndefined<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;
}
