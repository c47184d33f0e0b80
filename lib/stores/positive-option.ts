import { MvcConfigurationError } from '../core/configuration.error.js';

/** Gives an option back, or stops start-up unless it is a finite number above zero. */
export function positiveOption(place: string, value: number): number {
  if (Number.isFinite(value) && value > 0) return value;
  const given = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw new MvcConfigurationError(place, `give a number above zero, not ${given}.`);
}
