import { MvcConfigurationError } from '../../core/configuration.error.js';
import { type BindingType, mapOf } from '../../models/types/binding-type.js';
import type { ArgumentPlan, ParameterContext } from '../arguments/argument-plan.js';
import { bindingDecorator } from '../arguments/binding-decorator.js';
import { allSources, TypedArgument } from '../arguments/typed-argument.js';
import type { BindOptions } from '../contracts/binding.options.js';
import { BIND_OPTIONS } from '../contracts/options-check.js';
import type { Input, Item } from '../input/input.js';
import { TextInput } from '../input/text.input.js';
import { splitKey } from '../plan/keys.js';
import { type MapPlan, modelsIn } from '../plan/type-plan.js';
import { ArgumentReader } from '../read/argument.reader.js';
import { readEntry } from '../read/collection.reader.js';
import { FieldPath } from '../read/field-path.js';
import type { RequestBinding } from '../read/request-binding.js';

/** Options of `@BindDictionary`. */
export interface BindDictionaryOptions extends Omit<BindOptions, 'type' | 'schema'> {
  /** The type of the keys. Default `String`. */
  key?: BindingType;
  /** The type of the values. Default `String`. */
  value?: BindingType;
  /** What stands between the prefix and the key. Default `_`. */
  separator?: string;
  /** Passes over entries that do not convert, instead of reporting them. */
  skipInvalid?: boolean;
}

const OPTIONS = [
  'key',
  'value',
  'separator',
  'skipInvalid',
  ...BIND_OPTIONS.filter((name) => name !== 'type' && name !== 'schema'),
];

/**
 * Binds a `Map` from `qty_12=5`, as well as from `qty[12]=5` and the other forms that `mapOf` reads. By default keys
 * and values are text, the separator is `_`, and it looks where `@FromRequest` does.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Post() // qty_12=5&qty_40=1 gives Map { 12 => 5, 40 => 1 }
 *   book(@BindDictionary('qty', { key: Int, value: Int }) quantities: Map<number, number>) {}
 * }
 * ```
 */
export function BindDictionary(
  prefix: string,
  options: BindDictionaryOptions = {},
  ...extra: never[]
): ParameterDecorator {
  return bindingDecorator(
    {
      decorator: '@BindDictionary',
      name: prefix,
      options,
      plan: (context) => planDictionary(context, prefix, options),
    },
    [options, ...extra],
    OPTIONS,
  );
}

function planDictionary(
  context: ParameterContext,
  prefix: string,
  options: BindDictionaryOptions,
): ArgumentPlan {
  if (typeof prefix !== 'string' || !prefix) {
    throw new MvcConfigurationError(context.place, "give the prefix of its keys, as in ('qty').");
  }
  const { key, value, separator = '_' } = { key: String, value: String, ...options };
  const argument = new TypedArgument(context, prefix, options);
  const plan = argument.plan(mapOf(key, value)) as MapPlan;
  const sources = argument.sourcesFor(plan);
  // `qty.12` and `qty[12]` are ordinary forms already.
  const lead = /^[.[]/.test(separator) ? undefined : prefix + separator;
  const settings = { name: prefix, otherNames: context.otherNames, ownsBody: () => false };
  const prefixed = new ArgumentReader(plan, { ...settings, prefixRequired: true });
  const orBare = new ArgumentReader(plan, { ...settings, prefixRequired: options.prefixRequired });

  const readSource = (layers: readonly Input[], binding: RequestBinding): Map<unknown, unknown> => {
    const entries = lead ? layers.flatMap((layer) => separatedEntries(layer, lead, plan)) : [];
    binding.checkItemCount(entries.length, argument.path);
    const found = (entries.length > 0 ? prefixed : orBare).read(layers, binding);
    const map = found instanceof Map ? found : new Map<unknown, unknown>();
    for (const entry of entries) {
      const path = FieldPath.named(`${lead}${entry.label}`);
      readEntry(map, plan, entry, path, path, binding);
    }
    return map;
  };
  // One source at a time, so that the better source wins a key whichever form each writes it in.
  const eachSource = sources.map((source) => context.app.sourcesOf(source, context.place));
  const read = (binding: RequestBinding): unknown => {
    const { errorCount } = binding.modelState;
    binding.skipsBlankEntries = true;
    binding.skipsInvalidEntries = options.skipInvalid === true;
    const merged = new Map<unknown, unknown>();
    for (const source of eachSource) {
      for (const [key, value] of readSource(binding.sources.layers(source), binding)) {
        if (!merged.has(key)) merged.set(key, value);
      }
    }
    binding.checkItemCount(merged.size, argument.path);
    const isMissing = options.required && merged.size === 0 && binding.modelState.errorCount === errorCount;
    return isMissing ? prefixed.missing(binding) : merged;
  };
  return {
    sources: allSources(sources, modelsIn(plan)),
    type: plan,
    required: options.required,
    bind: (binding) => argument.bind(binding, sources, () => read(binding)),
  };
}

/** The entries whose keys start with `lead`, labelled by the rest. */
function separatedEntries(layer: Input, lead: string, plan: MapPlan): readonly Item[] {
  const folded = lead.toLowerCase();
  const restOf = (key: string): string =>
    key.slice(0, lead.length).toLowerCase() === folded ? key.slice(lead.length) : '';
  if (layer instanceof TextInput) {
    // A simple value's key may hold dots; a model's runs up to its first property.
    const split = plan.value.kind === 'scalar' ? (rest: string): string[] => [rest] : splitKey;
    return layer.resplit((key) => (restOf(key) ? split(restOf(key)) : undefined)).entries(true);
  }
  return layer.entries(true).flatMap(({ label, input }) => {
    const rest = restOf(String(label));
    return rest ? [{ label: rest, input }] : [];
  });
}
