import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { BindingContext, ModelBinder } from '../contracts/model-binder.js';
import type { Input } from '../input/input.js';
import { placedAt } from '../input/layered.input.js';
import { PostedValues } from '../input/posted-values.js';
import { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { hasMarkup, NO_MARKUP } from './scalar.reader.js';

/** One call of one of the app's binders. */
export interface BinderCall {
  readonly binder: ProviderSource<ModelBinder>;
  readonly type: BindingType | undefined;
  readonly path: FieldPath;
  /** The inputs behind its `values`. */
  readonly layers: readonly Input[];
  readonly refusesMarkup: boolean;
  /** Reads as if there were no binder. */
  readonly readDefault: () => unknown;
}

/**
 * Runs `read`, calling the app's binders where its plan has any. Readers are synchronous and binders need not be.
 * So a first pass notes which binders the input reaches and, only if there are any, a second reads with their results.
 */
export function readWithBinders(
  binding: RequestBinding,
  layers: readonly Input[],
  refusesMarkup: boolean,
  read: () => unknown,
): MaybePromise<unknown> {
  const calls: BinderCall[] = [];
  const counts = { ...binding.counts };
  binding.startReading(refusesMarkup, ({ binder, type, fallback }, input, path) => {
    calls.push({
      binder,
      type,
      path,
      // The binder finds its input under its name, even where that is one value of a repeated key or a header.
      layers: [placedAt(path.key, input), ...layers],
      refusesMarkup: binding.refusesMarkup,
      readDefault: () => binding.read(fallback(), input, path),
    });
    return INVALID;
  });
  const value = read();
  if (calls.length === 0) return value;
  binding.counts = counts;
  return callEach(calls, binding).then((results) => {
    // Both passes walk the same input in the same order.
    let next = 0;
    binding.startReading(refusesMarkup, () => results[next++]);
    return read();
  });
}

/** Gives what the binder returns, or `INVALID` if it returned nothing and reported why. */
export function callBinder(call: BinderCall, binding: RequestBinding): MaybePromise<unknown> {
  const { binder, type, path, layers, refusesMarkup, readDefault } = call;
  const { request, modelState, body, limits } = binding;
  const checkMarkup = (key: string, text: string): void => {
    if (hasMarkup(text)) binding.report(FieldPath.named(key), 'type', `${key} ${NO_MARKUP}`, text);
  };
  const context: BindingContext = {
    name: path.key,
    type,
    request,
    modelState,
    values: new PostedValues(layers, limits, refusesMarkup ? checkMarkup : undefined),
    bindDefault: async <Model>() => {
      const value = await readWithBinders(binding, layers, refusesMarkup, readDefault);
      return (value === INVALID ? undefined : value) as Model;
    },
    readBody: async () => body?.bytes() ?? Buffer.alloc(0),
  };
  const { errorCount } = modelState;
  return andThen(
    andThen(binder(request), (instance) => instance.bind(context)),
    (value) => (value === undefined && modelState.errorCount > errorCount ? INVALID : value),
  );
}

async function callEach(calls: readonly BinderCall[], binding: RequestBinding): Promise<unknown[]> {
  const results: unknown[] = [];
  for (const call of calls) results.push(await callBinder(call, binding));
  return results;
}
