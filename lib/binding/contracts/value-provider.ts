import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';

/** Text by key, as a form would send it. */
export type ProvidedValues = Readonly<Record<string, string | readonly string[] | undefined>>;

/** A further source of values. Register it under `binding.valueProviders`, and as a provider. */
export interface ValueProvider {
  /** Called at most once for a request, and only if the action binds from this source. */
  values(request: MvcRequest): MaybePromise<ProvidedValues>;
}
