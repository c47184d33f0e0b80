import { ModelState } from '../../binding/contracts/model-state.js';
import type { ValidationSettings } from '../../binding/contracts/validation-settings.js';
import type { FieldErrors } from '../../core/invalid-input.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';

/**
 * Thrown for a request that is wrong. It never reaches the app: the decorator and each `toDataSourceResult` turn it
 * into the usual 400, or into whatever a global `MvcValidationPipe` answers invalid input with.
 */
export class RefusedRequest extends Error {
  constructor(readonly errors: FieldErrors) {
    super('The grid request is invalid');
  }

  static at(key: string, message: string): RefusedRequest {
    return new RefusedRequest({ [key]: [message] });
  }
}

/** Runs a step, and throws for a refusal the exception that the settings ask for. */
export function refusing<T>(settings: ValidationSettings | undefined, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw exceptionOf(error, settings, false);
  }
}

/** The same for a caller that can wait, so that `exceptionFactory` may be asynchronous. */
export function refusingAsync<T>(
  settings: ValidationSettings | undefined,
  step: () => MaybePromise<T>,
): MaybePromise<T> {
  const fail = (error: unknown): MaybePromise<never> =>
    andThen(exceptionOf(error, settings, true), (exception): never => {
      throw exception;
    });
  try {
    const result = step();
    return result instanceof Promise ? result.catch(fail) : result;
  } catch (error) {
    return fail(error);
  }
}

function exceptionOf(error: unknown, settings: ValidationSettings | undefined, canWait: boolean): unknown {
  if (!(error instanceof RefusedRequest)) return error;
  const state = ModelState.forRequest(Infinity, () => [], settings);
  for (const [key, messages] of Object.entries(error.errors))
    for (const message of messages) state.addError(key, message);
  return state.toException(canWait);
}
