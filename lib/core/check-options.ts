import { inspect } from 'node:util';
import { MvcConfigurationError } from './configuration.error.js';
import { isPlainObject } from './plain-object.js';
import { isTimeZone } from './time-zone.js';

/** What an option must be, in words, and the test for it. */
export type OptionRule = readonly [expected: string, isValid: (value: unknown) => boolean];

export const isName = (value: unknown): value is string => typeof value === 'string' && value !== '';

export const TIME_ZONE_RULE: OptionRule = [
  'an IANA zone such as "Europe/Berlin", or a function of the request',
  (value) => typeof value === 'function' || (isName(value) && isTimeZone(value)),
];

/** Stops start-up for an option that is misspelt or of the wrong kind. */
export function checkOptions(place: string, options: unknown, rules: Record<string, OptionRule>): void {
  if (!isPlainObject(options)) {
    throw new MvcConfigurationError(place, `give an object of options, not ${inspect(options)}.`);
  }
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined;
    if (!rule) {
      const known = Object.keys(rules).join(', ');
      throw new MvcConfigurationError(place, `there is no option "${name}". Use one of ${known}.`);
    }
    if (value !== undefined && !rule[1](value)) {
      throw new MvcConfigurationError(place, `${name} must be ${rule[0]}, not ${inspect(value)}.`);
    }
  }
}
