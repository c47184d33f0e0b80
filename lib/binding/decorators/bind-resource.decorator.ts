import { NotFoundException, type Type } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { ArgumentPlan, ParameterContext } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';
import { allSources, TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import { modelsIn } from '../plan/type-plan.js';
import { INVALID } from '../read/request-binding.js';

/** Loads what a key names. It is an ordinary provider, in any module and any scope. */
export interface ResourceLoader<Resource = unknown, Key = unknown> {
  /** Null or undefined gives a 404. */
  load(key: Key, request: MvcRequest): MaybePromise<Resource | null | undefined>;
}

/** Options of `@BindResource`. */
export interface BindResourceOptions extends Pick<BindOptions, 'from'> {
  /** The type of the key. Default `String`. */
  type?: BindingType;
  /** With `false`, a request without the key gets `undefined`. Default true. */
  required?: boolean;
}

/**
 * Binds a key and gives what the loader finds for it, or answers 404. Policies and the handler share one load.
 * By default the key is the text under `id`, and it is required.
 *
 * @example
 * ```ts
 * class Order {
 *   id = 7;
 * }
 *
 * @Injectable()
 * class OrderLoader implements ResourceLoader<Order, number> {
 *   private readonly orders = [new Order()];
 *
 *   load(id: number) {
 *     return this.orders.find((order) => order.id === id);
 *   }
 * }
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Get(':id')
 *   show(@BindResource(OrderLoader, 'id', { type: Int }) order: Order) {}
 * }
 * ```
 */
export function BindResource(
  loader: Type<ResourceLoader>,
  name = 'id',
  options: BindResourceOptions = {},
  ...extra: never[]
): ParameterDecorator {
  return bindingDecorator(
    {
      decorator: '@BindResource',
      name,
      plan: (context) => planResource(context, loader, name, options),
    },
    [options, ...extra],
    ['type', 'from', 'required'],
  );
}

function planResource(
  context: ParameterContext,
  loaderType: Type<ResourceLoader>,
  name: string,
  options: BindResourceOptions,
): ArgumentPlan {
  if (typeof name !== 'string') {
    throw new MvcConfigurationError(
      context.place,
      "give the key's name before the options, as in (Loader, 'id', {}).",
    );
  }
  const loader = context.app.providers.require(loaderType, context.place, context.action.controller);
  const required = options.required !== false;
  const argument = new TypedArgument(context, name, { from: options.from, required });
  const plan = argument.plan('type' in options ? options.type : String);
  const reader = argument.readerOf(plan);
  const sources = argument.sourcesFor(plan);

  const load = async (key: unknown, request: MvcRequest): Promise<unknown> => {
    const resource = await (await loader(request)).load(key, request);
    // The same answer as a denial under `denyAs: 404`, so that a client cannot tell the two apart.
    if (resource === null || resource === undefined) throw new NotFoundException();
    return resource;
  };
  return {
    sources: allSources(sources, modelsIn(plan)),
    type: plan,
    required,
    load,
    bind(binding) {
      const { errorCount } = binding.modelState;
      const key = argument.bind(binding, sources, (layers) => reader.read(layers, binding));
      return andThen(key, (value) => {
        if (binding.modelState.errorCount > errorCount) return INVALID;
        return argument.requireValue(value ?? undefined, binding);
      });
    },
  };
}
