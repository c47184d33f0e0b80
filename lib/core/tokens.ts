// `Symbol.for`, so that the ESM and CJS builds agree when an app loads both.

/** The options given to `MvcModule`. Each feature injects it and types only its own group. */
export const MVC_OPTIONS = Symbol.for('nestjs-mvc-kit:options');

/** The `Limits`, with defaults filled in. */
export const MVC_LIMITS = Symbol.for('nestjs-mvc-kit:limits');
