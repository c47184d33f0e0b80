import { checkOptions, isName, type OptionRule, TIME_ZONE_RULE } from '../../core/check-options.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { isPlainObject } from '../../core/plain-object.js';
import { BUILT_IN_SOURCES } from '../../models/source-name.js';
import { cultureOf } from '../../models/types/culture.js';
import type { BinderRegistration, BindOptions, MvcBindingOptions } from './binding.options.js';

const FLAG: OptionRule = ['true or false', (value) => typeof value === 'boolean'];

const RULES: Record<keyof MvcBindingOptions, OptionRule> = {
  sources: ['a list of sources', Array.isArray],
  culture: [
    'a known locale such as "de-DE", or a function of the request',
    (value) => typeof value === 'function' || (isName(value) && cultureOf(value) !== undefined),
  ],
  timeZone: TIME_ZONE_RULE,
  emptyStringToNull: FLAG,
  requestValidation: FLAG,
  messages: ['a function, or the class of a provider', (value) => typeof value === 'function'],
  binders: [
    'a list of binders, each with a type, a contentType or both',
    (value) =>
      Array.isArray(value) && value.every((one?: BinderRegistration) => one?.type ?? one?.contentType),
  ],
  valueProviders: [
    'an object of classes, by names that are not built in',
    (value) =>
      isPlainObject(value) &&
      Object.values(value).every((type) => typeof type === 'function') &&
      !BUILT_IN_SOURCES.some((name) => name in value),
  ],
};

export function checkBindingOptions(options: MvcBindingOptions): void {
  checkOptions('binding', options, RULES);
}

/** The options that the `From*` decorators and `@BindWith` take. */
export const BIND_OPTIONS: readonly (keyof BindOptions)[] = [
  'type',
  'schema',
  'from',
  'required',
  'include',
  'prefixRequired',
  'groups',
  'allowMarkup',
];

/** Stops start-up for what a decorator was given and would ignore. A build that checks no types lets it through. */
export function checkDecoratorArguments(
  place: string,
  given: readonly unknown[],
  known: readonly string[],
): void {
  const others = given.filter((one) => one !== undefined && one !== null && typeof one !== 'string');
  if (others.length === 0) return;
  if (others.some(isPipe)) {
    throw new MvcConfigurationError(
      place,
      'it takes no pipes, and this one would not run. Give a type, as in { type: Int } or { type: Uuid }, ' +
        "or keep Nest's own decorator.",
    );
  }
  const [options = {}, ...extra] = others;
  if (typeof options !== 'object' || extra.length > 0)
    throw new MvcConfigurationError(place, 'give one object of options, as in { type: Int }.');
  const anything: OptionRule = ['anything', () => true];
  checkOptions(place, { ...options }, Object.fromEntries(known.map((name) => [name, anything])));
}

function isPipe(value: unknown): boolean {
  const instance: unknown = typeof value === 'function' ? value.prototype : value;
  return typeof (instance as { transform?: unknown } | undefined)?.transform === 'function';
}
