import { inspect } from 'node:util';
import { refuseUnknownOptions } from '../authorization/authorization.options.js';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { parsePublicUrl } from './signed-url.js';
import type { MvcSignaturesOptions } from './signatures.options.js';

const OPTION_NAMES = ['findConsumer', 'timestampWindow', 'requireBodyHash', 'publicUrl'];

/** Stops start-up for an option that cannot work. */
export function checkSignaturesOptions(options: MvcSignaturesOptions): void {
  refuseUnknownOptions('signatures', options, OPTION_NAMES);
  const { findConsumer, timestampWindow = 1, requireBodyHash = true, publicUrl } = options;
  const refuse = (name: keyof MvcSignaturesOptions, wanted: string): never => {
    throw new MvcConfigurationError(`signatures.${name}`, `give ${wanted}, not ${inspect(options[name])}.`);
  };
  if (typeof findConsumer !== 'function') refuse('findConsumer', 'a function of the consumer key');
  if (!Number.isSafeInteger(timestampWindow) || timestampWindow < 1) {
    refuse('timestampWindow', 'a positive whole number of seconds');
  }
  if (typeof requireBodyHash !== 'boolean') refuse('requireBodyHash', 'true or false');
  if (publicUrl !== undefined && typeof publicUrl !== 'function' && !parsePublicUrl(publicUrl)) {
    refuse('publicUrl', 'a URL such as "https://api.example.com", or a function of the request');
  }
}
