import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { BindingScope } from './binding-scope.js';
import type { Input } from '../input/input.js';
import { placedAt } from '../input/placed.input.js';
import { PostedValues } from '../input/posted-values.js';
import type { CustomPlan } from '../plan/type-plan.js';
import type { FieldPath } from '../read/field-path.js';
import { INVALID } from '../read/read-context.js';
import { hasMarkup, NO_MARKUP } from '../read/scalar.reader.js';
import { ValueReader } from '../read/value.reader.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { BindingContext, ModelBinder } from '../contracts/model-binder.js';

type Read = (reader: ValueReader) => unknown;

interface Deferred {
  readonly plan: CustomPlan;
  readonly path: FieldPath;
  readonly input: Input;
  readonly refusesMarkup: boolean;
}

/** Binds one argument of one request, calling the app's binders where its plan has any. */
export class BindingRun {
  constructor(
    readonly scope: BindingScope,
    readonly layers: readonly Input[],
    private readonly refusesMarkup: boolean,
  ) {}

  /**
   * Readers are synchronous and binders need not be. So a first pass notes which binders the input reaches,
   * and, only if it reaches any, a second pass reads again with their results.
   */
  read(read: Read): MaybePromise<unknown> {
    const deferred: Deferred[] = [];
    const counts = { ...this.scope.counts };
    const noting: ValueReader = new ValueReader(this.scope, this.refusesMarkup, (plan, input, path) => {
      deferred.push({ plan, input, path, refusesMarkup: noting.refusesMarkup });
      return INVALID;
    });
    const value = read(noting);
    if (deferred.length === 0) return value;
    this.scope.counts = counts;
    return this.readWithResults(read, deferred);
  }

  /** Gives what the binder returns, or `INVALID` if it returned nothing and reported why. */
  callBinder(
    source: ProviderSource<ModelBinder>,
    path: FieldPath,
    type: BindingType | undefined,
    readDefault: Read,
  ): MaybePromise<unknown> {
    const { request, modelState, body, limits } = this.scope;
    const checkMarkup = (key: string, text: string): void => {
      if (hasMarkup(text)) modelState.addError(key, `${key} ${NO_MARKUP}`);
    };
    const context: BindingContext = {
      name: path.key,
      type,
      request,
      modelState,
      values: new PostedValues(this.layers, limits, this.refusesMarkup ? checkMarkup : undefined),
      bindDefault: async <Model>() => {
        const value = await this.read(readDefault);
        return (value === INVALID ? undefined : value) as Model;
      },
      readBody: async () => body?.bytes() ?? Buffer.alloc(0),
    };
    const { errorCount } = modelState;
    return andThen(
      andThen(source(request), (binder) => binder.bind(context)),
      (value) => (value === undefined && modelState.errorCount > errorCount ? INVALID : value),
    );
  }

  private async readWithResults(read: Read, deferred: readonly Deferred[]): Promise<unknown> {
    const results: unknown[] = [];
    for (const { plan, path, input, refusesMarkup } of deferred) {
      // The binder finds its input under its name, even where that is one value of a repeated key or a header.
      const run = new BindingRun(this.scope, [placedAt(path.key, input), ...this.layers], refusesMarkup);
      results.push(
        await run.callBinder(plan.binder, path, plan.type, (reader) =>
          reader.read(plan.fallback(), input, path),
        ),
      );
    }
    // Both passes walk the same input in the same order.
    let next = 0;
    return read(new ValueReader(this.scope, this.refusesMarkup, () => results[next++]));
  }
}
