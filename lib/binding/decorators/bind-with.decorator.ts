import type { Type } from '@nestjs/common';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import { isBodySource } from '../../models/source-name.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { ArgumentPlan } from '../arguments/argument-plan.js';
import { bindingDecorator, nameAndOptions } from '../arguments/binding-decorator.js';
import { allSources, TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import type { ModelBinder } from '../contracts/model-binder.js';
import { BIND_OPTIONS } from '../contracts/options-check.js';
import { modelsIn } from '../plan/type-plan.js';
import type { ArgumentReader } from '../read/argument.reader.js';
import { callBinder } from '../read/binder.reader.js';
import type { RequestBinding } from '../read/request-binding.js';

/** A binding decorator: it takes `(name?, options?)` or `(options)`. */
export interface BindingDecorator<Options = BindOptions> {
  (name?: string, options?: Options): ParameterDecorator;
  (options: Options): ParameterDecorator;
}

/**
 * Binds a parameter to what `binder.bind(context)` returns, and validates that. The binder is a provider. By
 * default its `values` come from the route, then the body, then the query.
 *
 * @example
 * ```ts
 * @Injectable()
 * class WordsBinder implements ModelBinder<string[]> {
 *   bind({ name, values }: BindingContext) {
 *     return values.get(name)?.match(/\w+/g);
 *   }
 * }
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Get() // ?q=red+shoes gives ['red', 'shoes']
 *   search(@BindWith(WordsBinder, 'q') words: string[]) {}
 * }
 * ```
 */
export function BindWith(binder: Type<ModelBinder>, name?: string, options?: BindOptions): ParameterDecorator;
export function BindWith(binder: Type<ModelBinder>, options: BindOptions): ParameterDecorator;
export function BindWith(
  binder: Type<ModelBinder>,
  first?: string | BindOptions,
  second?: BindOptions,
  ...extra: never[]
): ParameterDecorator {
  const [name, options] = nameAndOptions(first, second);
  return bindingDecorator(
    {
      decorator: '@BindWith',
      name,
      options,
      plan(context) {
        const source = context.app.providers.require(binder, context.place, context.action.controller);
        return planWithBinder(new TypedArgument(context, name, options), source);
      },
    },
    [first, second, ...extra],
    BIND_OPTIONS,
  );
}

/**
 * Makes a decorator of your own from a binder. It takes the name and options of `@BindWith`, with the same defaults.
 *
 * @example
 * ```ts
 * @Injectable()
 * class WordsBinder implements ModelBinder<string[]> {
 *   bind({ name, values }: BindingContext) {
 *     return values.get(name)?.match(/\w+/g);
 *   }
 * }
 *
 * const BindWords = createBinderDecorator(WordsBinder);
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Get()
 *   search(@BindWords('q') words: string[]) {}
 * }
 * ```
 */
export function createBinderDecorator(binder: Type<ModelBinder>): BindingDecorator {
  return (...given: unknown[]) => BindWith(binder, ...(given as [name?: string, options?: BindOptions]));
}

export function planWithBinder(argument: TypedArgument, binder: ProviderSource<ModelBinder>): ArgumentPlan {
  const type = argument.declaredType;
  const sources = argument.sourcesFor();
  const fallback = planFallback(argument);
  const bind = (binding: RequestBinding): MaybePromise<unknown> => {
    const layers = binding.sources.layers(sources);
    const readDefault = (): unknown => {
      if (fallback instanceof Error) throw fallback;
      return fallback.read(layers, binding);
    };
    const { path, refusesMarkup } = argument;
    const bound = callBinder({ binder, type, path, layers, refusesMarkup, readDefault }, binding);
    return argument.validated(
      andThen(bound, (value) => argument.requireValue(value, binding)),
      binding,
    );
  };
  const plan = fallback instanceof Error ? undefined : fallback.plan;
  const all = plan ? allSources(sources, modelsIn(plan)) : sources;
  return { sources: all, type: plan, schema: argument.schema, accepts: () => all.some(isBodySource), bind };
}

/** Many binders make types that cannot bind by themselves, which is an error only if one calls `bindDefault`. */
function planFallback(argument: TypedArgument): ArgumentReader | Error {
  try {
    return argument.readerOf(argument.plan(argument.declaredType, false));
  } catch (error) {
    return error as Error;
  }
}
