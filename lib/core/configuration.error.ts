/** A mistake in the app's own declarations or options. The message names the place and the fix. */
export class MvcConfigurationError extends Error {
  override readonly name = 'MvcConfigurationError';

  constructor(place: string, problem: string) {
    super(`${place}: ${problem}`);
  }
}
