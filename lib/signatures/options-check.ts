import { MvcConfigurationError } from '../core/configuration.error.js';
import { checkOptions, type OptionRule } from '../core/check-options.js';
import type { MvcSignaturesOptions } from './signatures.options.js';
import { parsePublicUrl } from './signed-url.js';

const RULES: Record<keyof MvcSignaturesOptions, OptionRule> = {
  findConsumer: ['a function of the consumer key', (value) => typeof value === 'function'],
  timestampWindow: [
    'a positive whole number of seconds',
    (value) => Number.isSafeInteger(value) && Number(value) > 0,
  ],
  requireBodyHash: ['true or false', (value) => typeof value === 'boolean'],
  publicUrl: [
    'a URL such as "https://api.example.com", or a function of the request',
    (value) =>
      typeof value === 'function' || (typeof value === 'string' && parsePublicUrl(value) !== undefined),
  ],
};

/** Stops start-up for an option that cannot work. */
export function checkSignaturesOptions(options: MvcSignaturesOptions): void {
  checkOptions('signatures', options, RULES);
  if (!options.findConsumer)
    throw new MvcConfigurationError('signatures.findConsumer', `give ${RULES.findConsumer[0]}.`);
}
