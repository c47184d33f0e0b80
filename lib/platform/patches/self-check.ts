import { MvcConfigurationError } from '../../core/configuration.error.js';

/** Stops start-up unless what a patch relies on still holds. `reliance` completes "it relies on …". */
export function relyOn(holds: unknown, reliance: string): asserts holds {
  if (holds) return;
  throw new MvcConfigurationError(
    'MvcModule',
    `it relies on ${reliance}, which is not so here. Update nestjs-mvc-kit, or go back to the earlier version ` +
      'of that package.',
  );
}
