import { checkOptions, isName, type OptionRule, TIME_ZONE_RULE } from '../../core/check-options.js';
import { isPlainObject } from '../../core/plain-object.js';
import { BUILT_IN_SOURCES } from '../../models/source-name.js';
import { cultureOf } from '../../models/types/culture.js';
import type { BinderRegistration, MvcBindingOptions } from './binding.options.js';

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
