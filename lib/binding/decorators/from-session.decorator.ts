import type { Type } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { isPlainObject } from '../../core/plain-object.js';
import { reviveStored } from '../../models/stored-value.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import type { ArgumentPlan, ParameterContext } from '../arguments/argument-plan.js';
import { bindingDecorator, nameAndOptions } from '../arguments/binding-decorator.js';
import { TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import type { BindingDecorator } from './bind-with.decorator.js';

/** Options of `@FromSession`. */
export interface FromSessionOptions extends Pick<BindOptions, 'type' | 'required'> {
  /** Stores a new value when the session has none: `true` for an empty one of the type, or a factory. */
  create?: boolean | (() => unknown);
}

/**
 * Gives the session's own value, so changes to it are saved. A stored object comes back as its class. It is the
 * server's data, so it is neither filtered nor validated. By default a missing one is undefined.
 *
 * @example
 * ```ts
 * class Cart {
 *   skus: string[] = [];
 * }
 *
 * @Controller('cart')
 * class CartController {
 *   @Post(':sku')
 *   add(@FromSession('cart', { create: true }) cart: Cart, @FromRoute('sku') sku: string) {
 *     cart.skus.push(sku);
 *   }
 * }
 * ```
 */
export const FromSession: BindingDecorator<FromSessionOptions> = (
  first?: string | FromSessionOptions,
  second?: FromSessionOptions,
  ...extra: never[]
) => {
  const [name, options] = nameAndOptions(first, second);
  return bindingDecorator(
    {
      decorator: '@FromSession',
      name,
      plan: (context) => planSession(context, name, options),
    },
    [first, second, ...extra],
    ['type', 'required', 'create'],
  );
};

function planSession(
  context: ParameterContext,
  name: string | undefined,
  options: FromSessionOptions,
): ArgumentPlan {
  const { place, designType } = context;
  if (!name) throw new MvcConfigurationError(place, "give the session key, as in ('cart').");
  const argument = new TypedArgument(context, name, { ...options, allowMarkup: true });
  const type = argument.declaredType;
  const isMapOrSet =
    designType === Map ||
    designType === Set ||
    (typeof type === 'object' && ['map', 'set'].includes(type.kind));
  if (isMapOrSet) {
    throw new MvcConfigurationError(
      place,
      'sessions are saved as JSON, which empties a Map or Set. Use an array or a class.',
    );
  }
  const scalar = scalarTypeOf(type);
  const create = options.create === true ? emptyFactory(type ?? designType, place) : options.create;
  return {
    sources: ['session'],
    bind(binding) {
      const session = binding.sources.session(place);
      const stored = session[name] ?? (create ? create() : undefined);
      const value = reviveStored(stored, type, binding.conventions);
      // Writing back only what must be shared leaves an unchanged session unsaved.
      if (value !== session[name] && (!scalar || session[name] == null) && value !== undefined)
        session[name] = value;
      binding.sources.ambient.noteSession(name, value);
      return argument.requireValue(value, binding);
    },
  };
}

function emptyFactory(type: unknown, place: string): () => unknown {
  if (scalarTypeOf(type)) {
    throw new MvcConfigurationError(
      place,
      'a simple type has no empty value. Give a factory, as in { create: () => 0 }.',
    );
  }
  if (isPlainObject(type)) return () => [];
  return () => new ((type ?? Object) as Type)() as unknown;
}
