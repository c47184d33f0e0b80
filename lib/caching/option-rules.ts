import { isPlainObject } from '../core/plain-object.js';
import { isHeaderName } from '../platform/http/vary.js';
import { isName, type OptionRule } from '../core/check-options.js';
import type {
  EvictOutputCacheOptions,
  MvcCacheOptions,
  OutputCacheFragmentOptions,
  OutputCacheOptions,
  OutputCacheProfile,
} from './caching.options.js';

type Rules<T> = Record<keyof T, OptionRule>;

const LOCATIONS: readonly unknown[] = ['server', 'client', 'any', 'none'];

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isPositive = (value: unknown): boolean => Number.isFinite(value) && (value as number) > 0;
const oneOrMany =
  (isValid: OptionRule[1]): OptionRule[1] =>
  (value) =>
    [value].flat().every(isValid);

const BOOLEAN: OptionRule = ['true or false', (value) => typeof value === 'boolean'];
const CALLBACK: OptionRule = ['a function of the request', isFunction];
const POSITIVE: OptionRule = ['a number above zero', isPositive];
const DURATION: OptionRule = ['a number of seconds above zero', isPositive];
const TAGS: OptionRule = [
  'tags, or functions that give tags',
  oneOrMany((tag) => isName(tag) || isFunction(tag)),
];

/** Checks the options of one of `cache.profiles`. */
export const PROFILE_RULES: Rules<OutputCacheProfile> = {
  duration: DURATION,
  staleWhileRevalidate: ['a number of seconds', (value) => value === 0 || isPositive(value)],
  location: ["'server', 'client', 'any' or 'none'", (value) => LOCATIONS.includes(value)],
  // ASP.NET's 'page;size' would be taken for one key, and every page would get the same entry.
  varyByQuery: [
    "a list of query keys, as in ['page', 'size']",
    oneOrMany((key) => isName(key) && !/[;,]/.test(key)),
  ],
  varyByHeader: [
    "a list of header names, as in ['Accept-Language']",
    oneOrMany((name) => isHeaderName(name) && name !== '*'),
  ],
  varyByCustom: CALLBACK,
  shared: BOOLEAN,
  tags: TAGS,
  when: CALLBACK,
  holes: [
    'an object with a function for each hole',
    (value) => isPlainObject(value) && Object.values(value).every(isFunction),
  ],
};

/** Checks the options of `@OutputCache`. */
export const ACTION_RULES: Rules<OutputCacheOptions> = {
  ...PROFILE_RULES,
  profile: ['the name of one of cache.profiles', isName],
};

/** Checks the options of `@EvictOutputCache`. */
export const EVICTION_RULES: Rules<EvictOutputCacheOptions> = { tags: TAGS };

/** Checks the options of `fragment()`. */
export const FRAGMENT_RULES: Rules<OutputCacheFragmentOptions> = {
  duration: DURATION,
  tags: ['a list of tags', oneOrMany(isName)],
};

/** Checks the options of the `cache` group. */
export const MODULE_RULES: Rules<MvcCacheOptions> = {
  enabled: BOOLEAN,
  profiles: ['an object of profiles by name', isPlainObject],
  maxBodyBytes: POSITIVE,
  storeTimeoutMs: POSITIVE,
  lockTimeoutMs: POSITIVE,
};
