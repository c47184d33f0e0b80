import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../models/types/scalar-type.js';
import { type Input, isBlank, type Item } from '../input/input.js';
import { loneText } from '../input/text.input.js';
import { memberNamed } from '../plan/keys.js';
import { isSingleValue, type ListPlan, type MapPlan, type TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { convertScalar, describe } from './scalar.reader.js';
import { UNSAFE_KEYS } from './untyped.reader.js';

type Entry = readonly [key: unknown, value: unknown];

const KEY = memberNamed('Key');
const VALUE = memberNamed('Value');

export function readList(plan: ListPlan, input: Input, path: FieldPath, binding: RequestBinding): unknown {
  const items = binding.itemsOf(input, isSingleValue(plan.item) || !input.hasMembers, path);
  if (!items)
    return binding.refuse(path, `must be a list, but ${describe(input.value)} was sent`, plan, input.value);
  if (items.length === 0 && input.format === 'text') return isBlank(input) ? emptyOf(plan) : undefined;
  // An empty XML element is a list that has been emptied, as `ids=` is in a form.
  const isEmptied =
    input.format === 'xml' &&
    items.length === 1 &&
    items[0]?.label === undefined &&
    isBlank(input) &&
    !allowsNull(plan.item);
  return readItems(plan, isEmptied ? [] : items, path, binding);
}

export function emptyOf(plan: ListPlan | MapPlan): unknown {
  if (plan.kind === 'map') return new Map();
  return plan.isSet ? new Set() : [];
}

export function readItems(
  plan: ListPlan,
  items: readonly Item[],
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  binding.checkItemCount(items.length, path);
  const values: unknown[] = [];
  for (let index = 0; index < items.length; index++) {
    const { label, input } = items[index] as Item;
    const value = readElement(plan.item, input, path.item(label), binding);
    if (value !== undefined && value !== INVALID) values.push(value);
  }
  if (!plan.isSet) return values;
  checkAsKeys(values, path, binding);
  return new Set(values);
}

/** Limits the length of a Set's strings, because V8 gives very long ones the same hash. */
export function checkAsKeys(values: readonly unknown[], path: FieldPath, binding: RequestBinding): void {
  for (const value of values) if (typeof value === 'string') binding.checkKeyLength(value, path);
}

/** `bare` says whether the plain keys of a whole source are entries too. */
export function readMap(
  plan: MapPlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
  bare = true,
): unknown {
  if (plan.record === 'refused')
    return binding.refuse(
      path,
      'must be one object, but a dictionary of them was sent',
      plan.value,
      input.value,
    );
  const map = new Map<unknown, unknown>();
  const items = binding.itemsOf(input, false, path);
  if (items && (!input.hasMembers || items.some((item) => isPair(plan, item.input)))) {
    const surplus = input.surplus?.('items');
    if (surplus) return binding.refuse(path, surplus.reason, plan, input.value);
    binding.checkItemCount(items.length, path);
    for (const { label, input: pair } of items) {
      const pairPath = path.item(label);
      addEntry(map, pairPath, binding, () => readPair(plan, pair, pairPath, binding));
    }
    return map;
  }
  if (!input.hasMembers) {
    return isBlank(input)
      ? map
      : binding.refuse(
          path,
          `must be a dictionary, but ${describe(input.value)} was sent`,
          plan,
          input.value,
        );
  }
  const entries = input.entries(bare);
  binding.checkItemCount(entries.length, path);
  for (const entry of entries) readEntry(map, plan, entry, path.item(entry.label), path, binding);
  return plan.record ? Object.fromEntries([...map].filter(([key]) => !UNSAFE_KEYS.has(key as string))) : map;
}

/** Adds one entry whose key is its label. A bad key is reported at `keyPath`, and a bad value at `path`. */
export function readEntry(
  map: Map<unknown, unknown>,
  plan: MapPlan,
  { label, input }: Item,
  path: FieldPath,
  keyPath: FieldPath,
  binding: RequestBinding,
): void {
  const isEmptyBox =
    plan.value.kind === 'scalar' && !allowsNull(plan.value) && isBlank(input) && !input.hasMembers;
  if (binding.skipsBlankEntries && isEmptyBox) return;
  const text = String(label);
  binding.checkKeyLength(text, keyPath);
  // Blank text converts to null, but it is a valid key for a dictionary of strings.
  const key =
    convertScalar(plan.key, text, loneText(text), binding) ?? (plan.key.type.name === 'string' ? text : null);
  addEntry(map, path, binding, () => {
    if (!(key instanceof Refusal) && key !== null)
      return [key, readElement(plan.value, input, path, binding)];
    binding.refuse(keyPath, `has a key that ${key?.reason ?? 'is blank'}`, plan, text);
    return undefined;
  });
}

function readPair(plan: MapPlan, pair: Input, path: FieldPath, binding: RequestBinding): Entry | undefined {
  const [key, value] = [KEY, VALUE].map((member) => {
    const part = member === KEY ? plan.key : plan.value;
    const input = pair.member({ ...member, plan: part });
    const partPath = path.property(member.name);
    const read = input && readElement(part, input, partPath, binding);
    const isMissing = read === undefined || (read === null && member === KEY);
    return isMissing ? binding.refuseMissing(partPath) : read;
  });
  return key === INVALID ? undefined : [key, value];
}

function addEntry(
  map: Map<unknown, unknown>,
  path: FieldPath,
  binding: RequestBinding,
  read: () => Entry | undefined,
): void {
  const [key, value] = (binding.skipsInvalidEntries ? binding.attempt(read) : read()) ?? [];
  if (value === undefined || value === INVALID) return;
  if (!map.has(key)) map.set(key, value);
  else if (!binding.skipsInvalidEntries && !isDeepStrictEqual(map.get(key), value))
    binding.refuse(path, 'repeats the key of an earlier entry, with another value');
}

/** Where the values are models, a pair needs both parts: `rows[1].value=5` may be a model's own property. */
function isPair(plan: MapPlan, input: Input): boolean {
  const [hasKey, hasValue] = [input.member(KEY) !== undefined, input.member(VALUE) !== undefined];
  return isSingleValue(plan.value) ? hasKey || hasValue : hasKey && hasValue;
}

function readElement(plan: TypePlan, input: Input, path: FieldPath, binding: RequestBinding): unknown {
  const value = binding.read(plan, input, path);
  return value === null && !allowsNull(plan) ? binding.refuseMissing(path, 'must have a value') : value;
}

/** A null among numbers or models would reach code whose types promise that there is none. */
function allowsNull(plan: TypePlan): boolean {
  return plan.kind === 'scalar' ? plan.type.name === 'string' : isSingleValue(plan);
}
