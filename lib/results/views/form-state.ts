import type { AppBinding } from '../../binding/arguments/app-binding.js';
import { boundArgumentsOf } from '../../binding/arguments/binding.planner.js';
import { ModelState } from '../../binding/contracts/model-state.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { ActionSlot } from '../../core/action-context.js';

const unboundState = new ActionSlot<ModelState>('unbound-model-state');

/** The request's `ModelState`. An action that binds nothing has an empty one, which follows the `app`'s settings. */
export function modelStateOf(request: MvcRequest, app?: AppBinding): ModelState {
  return (
    boundArgumentsOf(request)?.modelState ??
    unboundState.get(request) ??
    unboundState.set(
      request,
      app ? ModelState.forRequest(app.limits.errors, () => [], app.validation) : new ModelState(),
    )
  );
}

/** A `ModelState` for templates. Handlebars calls no method with an argument and reads only own properties. */
export function formStateOf(state: ModelState): object {
  const attemptedValue = (key: string | symbol): string | undefined =>
    typeof key === 'string' ? state.attemptedValue(key) : undefined;
  return {
    isValid: state.isValid,
    errors: state.errors,
    errorsFor: (key: string) => state.errorsFor(key),
    attemptedValue,
    attempted: new Proxy(
      {},
      {
        get: (_target, key) => attemptedValue(key),
        getOwnPropertyDescriptor: (_target, key) => ({ value: attemptedValue(key), configurable: true }),
      },
    ),
  };
}
