import { Refusal } from '../../models/types/scalar-type.js';
import { type Input, isBlank, type Item } from '../input/input.js';
import { loneText } from '../input/text.input.js';
import { memberNamed } from '../plan/keys.js';
import { isSingleValue, type ListPlan, type MapPlan, type TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { convertScalar, describe } from './scalar.reader.js';

type Entry = readonly [key: unknown, value: unknown];

const KEY = memberNamed('Key');
const VALUE = memberNamed('Value');

export function readList(plan: ListPlan, input: Input, path: FieldPath, binding: RequestBinding): unknown {
  const items = binding.itemsOf(input, isSingleValue(plan.item) || !input.hasMembers, path);
  if (!items) return binding.refuse(path, `must be a list, but ${describe(input.value)} was sent`);
  // `ids=` is how a form sends a list that has been emptied.
  const isEmptied =
    items.length === 1 && items[0]?.label === undefined && isBlank(input) && !allowsNull(plan.item);
  if (items.length === 0 && input.format === 'text') return undefined;
  return readItems(plan, isEmptied ? [] : items, path, binding);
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
  const map = new Map<unknown, unknown>();
  const items = binding.itemsOf(input, false, path);
  if (items && (!input.hasMembers || items.some((item) => isPair(plan, item.input)))) {
    binding.checkItemCount(items.length, path);
    for (const item of items)
      addEntry(map, binding, () => readPair(plan, item.input, path.item(item.label), binding));
    return map;
  }
  if (!input.hasMembers) {
    return isBlank(input)
      ? map
      : binding.refuse(path, `must be a dictionary, but ${describe(input.value)} was sent`);
  }
  const entries = input.entries(bare);
  binding.checkItemCount(entries.length, path);
  for (const entry of entries) readEntry(map, plan, entry, path.item(entry.label), path, binding);
  return map;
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
  if (binding.skipsBlankEntries && plan.value.kind === 'scalar' && !allowsNull(plan.value) && isBlank(input))
    return;
  const text = String(label);
  binding.checkKeyLength(text, keyPath);
  // Only blank text converts to null, and blank text is a key like any other.
  const key =
    convertScalar(plan.key, text, loneText(text), binding) ?? (plan.key.type.name === 'string' ? text : null);
  addEntry(map, binding, () => {
    if (!(key instanceof Refusal) && key !== null)
      return [key, readElement(plan.value, input, path, binding)];
    binding.refuse(keyPath, `has a key that ${key?.reason ?? 'is blank'}`);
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
    return isMissing ? binding.refuse(partPath, 'is required') : read;
  });
  return key === INVALID ? undefined : [key, value];
}

function addEntry(map: Map<unknown, unknown>, binding: RequestBinding, read: () => Entry | undefined): void {
  const [key, value] = (binding.skipsInvalidEntries ? binding.attempt(read) : read()) ?? [];
  // As with any repeated key, the first value counts.
  if (value !== undefined && value !== INVALID && !map.has(key)) map.set(key, value);
}

/** Where the values are models, a pair needs both parts: `rows[1].value=5` may be a model's own property. */
function isPair(plan: MapPlan, input: Input): boolean {
  const [hasKey, hasValue] = [input.member(KEY) !== undefined, input.member(VALUE) !== undefined];
  return isSingleValue(plan.value) ? hasKey || hasValue : hasKey && hasValue;
}

function readElement(plan: TypePlan, input: Input, path: FieldPath, binding: RequestBinding): unknown {
  const value = binding.read(plan, input, path);
  return value === null && !allowsNull(plan) ? binding.refuse(path, 'must have a value') : value;
}

/** A null among numbers or models would reach code whose types promise that there is none. */
function allowsNull(plan: TypePlan): boolean {
  return plan.kind === 'scalar' ? plan.type.name === 'string' : isSingleValue(plan);
}
