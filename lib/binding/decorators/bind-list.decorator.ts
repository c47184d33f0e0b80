import { MvcConfigurationError } from '../../core/configuration.error.js';
import { arrayOf, type BindingType } from '../../models/types/binding-type.js';
import type { ArgumentPlan, ParameterContext } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';
import { TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import type { Input, Item } from '../input/input.js';
import { loneText } from '../input/text.input.js';
import { isSingleValue } from '../plan/type-plan.js';
import { checkAsKeys, readItems } from '../read/collection.reader.js';
import type { RequestBinding } from '../read/request-binding.js';

/** Options of `@BindList`. */
export interface BindListOptions extends Pick<BindOptions, 'from' | 'required' | 'allowMarkup'> {
  /** The type of each item. Default `String`. */
  of?: BindingType;
  /** What separates items: a list of strings, or one string of characters. Default: plus, space and comma. */
  separators?: string | readonly string[];
  /** Keeps only the first of equal items. */
  distinct?: boolean;
}

const OPTIONS: readonly (keyof BindListOptions)[] = [
  'of',
  'separators',
  'distinct',
  'from',
  'required',
  'allowMarkup',
];

/**
 * Binds an array from one value such as `1+2+3`, `1 2 3` or `1,2,3`, or from several of them. By default the items
 * are text, and it looks where `@FromRequest` does.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get(':ids') // /orders/1+2+3 gives [1, 2, 3]
 *   compare(@BindList('ids', { of: Int }) ids: number[]) {}
 * }
 * ```
 */
export function BindList(name: string, options: BindListOptions = {}, ...extra: never[]): ParameterDecorator {
  return bindingDecorator(
    {
      decorator: '@BindList',
      name,
      options,
      plan: (context) => planList(context, name, options),
    },
    [options, ...extra],
    OPTIONS,
  );
}

function planList(context: ParameterContext, name: string, options: BindListOptions): ArgumentPlan {
  const argument = new TypedArgument(context, name, options);
  const plan = argument.plan(arrayOf('of' in options ? (options.of as BindingType) : String));
  const separators = [...(options.separators ?? '+ ,')];
  if (typeof name !== 'string' || !name || plan.kind !== 'list' || !isSingleValue(plan.item)) {
    throw new MvcConfigurationError(
      context.place,
      "give a name and a simple type, as in ('ids', { of: Int }).",
    );
  }
  if (separators.length === 0 || separators.includes('')) {
    throw new MvcConfigurationError(context.place, 'give at least one separator, and no empty one.');
  }
  const alternatives = separators.map((text) => text.replace(/[^\w\s]/g, '\\$&')).join('|');
  // Skips a run of separators at once. The bound of 1,000 keeps the regular expression's stack small.
  const separator = new RegExp(`(?:${alternatives}){1,1000}`, 'g');
  const reader = argument.readerOf(plan);
  const sources = argument.sourcesFor(plan.item);

  const read = (input: Input | undefined, binding: RequestBinding): unknown => {
    const surplus = input?.surplus?.('items');
    if (surplus) return binding.refuse(argument.path, surplus.reason, plan, input?.value);
    const items: Item[] = [];
    const sent =
      input?.value === null
        ? []
        : input && (binding.itemsOf(input, true, argument.path) ?? [{ label: undefined, input }]);
    for (const item of sent ?? []) {
      // A JSON or XML list is already split.
      const isWhole = item.input.format !== 'text' && item.label !== undefined;
      for (const piece of isWhole ? [item] : split(item, separator)) {
        binding.checkItemCount(items.push(piece), argument.path);
      }
    }
    if (items.length === 0 && options.required) return reader.missing(binding);
    const list = readItems(plan, items, argument.path, binding) as unknown[];
    if (!options.distinct) return list;
    checkAsKeys(list, argument.path, binding);
    return distinct(list);
  };
  return {
    sources,
    type: plan,
    required: options.required,
    bind: (binding) => argument.bind(binding, sources, (layers) => read(reader.find(layers), binding)),
  };
}

/** Lazily, so that a value with a million separators is refused before it is all cut up. */
function* split(item: Item, separator: RegExp): Generator<Item> {
  const { value, isCultured } = item.input;
  if (typeof value !== 'string' || item.input.surplus?.('value')) return yield item;
  for (let start = 0; start < value.length;) {
    separator.lastIndex = start;
    const match = separator.exec(value);
    const text = value.slice(start, match?.index).trim();
    start = match ? separator.lastIndex : value.length;
    if (text) yield { label: item.label, input: loneText(text, isCultured) };
  }
}

function distinct(list: readonly unknown[]): unknown[] {
  const seen = new Set<unknown>();
  return list.filter((item) => seen.size < seen.add(item instanceof Date ? item.getTime() : item).size);
}
