import type { Input } from '../../binding/input/input.js';
import { memberNamed } from '../../binding/plan/keys.js';
import type { MapPlan } from '../../binding/plan/type-plan.js';
import type { TextConventions } from '../../models/types/scalar-type.js';
import { typedTexts } from './control.js';
import { valueText } from './value-text.js';
import type { HiddenInput } from '../form.js';

/** One item of a list or entry of a dictionary: the model's, or else one that was typed. */
export interface Row {
  /** What follows the collection's name, such as `[2]`. */
  readonly suffix: string;
  readonly label?: string;
  readonly value?: unknown;
  readonly typed?: Input;
  /** An input that must go with it, named by what follows the collection's name. */
  readonly hidden?: HiddenInput;
}

const [INDEX, KEY, VALUE] = [memberNamed('index'), memberNamed('Key'), memberNamed('Value')];

export function itemsIn(value: unknown): unknown[] {
  return Array.isArray(value) || value instanceof Set ? [...value] : [];
}

/** A row of a list under this index. A form that lists its indexes must list this one too. */
export function indexedRow(index: string | number, typedList: Input | undefined): Row {
  const isListed = typedList?.member(INDEX)?.value !== undefined;
  return { suffix: `[${index}]`, hidden: isListed ? { name: '.index', value: String(index) } : undefined };
}

/**
 * Typed rows keep their posted indexes, by which their errors are keyed. They borrow nothing from the model, whose
 * rows may have moved up.
 */
export function listRows(value: unknown, typed: Input | undefined): Row[] {
  if (!typed) return itemsIn(value).map((item, index) => ({ suffix: `[${index}]`, value: item }));
  return (typed.items(false) ?? []).map(({ label = '', input }) => ({
    ...indexedRow(label, typed),
    typed: input,
  }));
}

/** Simple values repeat the list's own name. */
export function valueRows(value: unknown, typed: Input | undefined): Row[] {
  if (!typed) return itemsIn(value).map((item) => ({ suffix: '', value: item }));
  return (typed.items(true) ?? []).map(({ input }) => ({ suffix: '', typed: input }));
}

/** `stock[fig]`, or key and value pairs where brackets could not hold some key. */
export function dictionaryRows(
  plan: MapPlan,
  value: unknown,
  typed: Input | undefined,
  { timeZone }: TextConventions,
): Row[] {
  const pair = (index: unknown, key: string): Row => ({
    suffix: `[${String(index)}].Value`,
    label: key,
    hidden: { name: `[${String(index)}].Key`, value: key },
  });
  if (typed) {
    return typed.entries(true).map(({ label, input }) => {
      const [key] = typedTexts(input.member(KEY)) ?? [];
      return key === undefined || !input.member(VALUE)
        ? { suffix: `[${label}]`, label: String(label), typed: input }
        : { ...pair(label, key), typed: input.member(VALUE) };
    });
  }
  const entries = Array.from(value instanceof Map ? value : Object.entries(value ?? {}), ([key, item]) => ({
    label: valueText(key, plan.key.type.name, 'hidden', { timeZone }),
    value: item as unknown,
  }));
  const needsPairs = entries.some(({ label }) => /^$|[\]"\r\n]/.test(label));
  return entries.map((entry, index) => ({
    suffix: `[${entry.label}]`,
    ...(needsPairs && pair(index, entry.label)),
    ...entry,
  }));
}
