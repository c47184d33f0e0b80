import { type Input, type Item, memberNamed } from '../input/input.js';
import { loneText } from '../input/text.input.js';
import { isSingleValue, type ListPlan, type MapPlan, type TypePlan } from '../plan/type-plan.js';
import { Refusal } from '../../models/types/scalar-type.js';
import type { FieldPath } from './field-path.js';
import { type Entry, INVALID, type ReadContext } from './read-context.js';
import { convertScalar, describe } from './scalar.reader.js';
import { isBlank } from './structured-input.js';

const KEY = memberNamed('Key');
const VALUE = memberNamed('Value');

export function readList(plan: ListPlan, input: Input, path: FieldPath, context: ReadContext): unknown {
  const items = context.scope.itemsOf(input, isSingleValue(plan.item) || !input.hasMembers, path);
  if (!items) return context.refuse(path, `must be a list, but ${describe(input.value)} was sent`);
  // `ids=` is how a form sends a list that has been emptied.
  const isEmptied =
    items.length === 1 && items[0]?.label === undefined && isBlank(input) && !allowsNull(plan.item);
  if (items.length === 0 && input.format === 'text') return undefined;
  return readItems(plan, isEmptied ? [] : items, path, context);
}

export function readItems(
  plan: ListPlan,
  items: readonly Item[],
  path: FieldPath,
  context: ReadContext,
): unknown {
  context.scope.checkItemCount(items.length, path);
  const values: unknown[] = [];
  for (let index = 0; index < items.length; index++) {
    const { label, input } = items[index] as Item;
    const value = readElement(plan.item, input, path.item(label), context);
    if (value !== undefined && value !== INVALID) values.push(value);
  }
  if (!plan.isSet) return values;
  checkAsKeys(values, path, context);
  return new Set(values);
}

/** Texts that are to be told apart are keys. V8 would compare very long ones each with each. */
export function checkAsKeys(values: readonly unknown[], path: FieldPath, { scope }: ReadContext): void {
  for (const value of values) if (typeof value === 'string') scope.checkKeyLength(value, path);
}

/** `bare` says whether the plain keys of a whole source are entries too. */
export function readMap(
  plan: MapPlan,
  input: Input,
  path: FieldPath,
  context: ReadContext,
  bare = true,
): unknown {
  const map = new Map<unknown, unknown>();
  const items = context.scope.itemsOf(input, false, path);
  if (items && (!input.hasMembers || items.some((item) => isPair(plan, item.input)))) {
    context.scope.checkItemCount(items.length, path);
    for (const item of items)
      addEntry(map, context, () => readPair(plan, item.input, path.item(item.label), context));
    return map;
  }
  if (!input.hasMembers) {
    return isBlank(input)
      ? map
      : context.refuse(path, `must be a dictionary, but ${describe(input.value)} was sent`);
  }
  const entries = input.entries(bare);
  context.scope.checkItemCount(entries.length, path);
  for (const entry of entries) readEntry(map, plan, entry, path.item(entry.label), path, context);
  return map;
}

/** Adds one entry whose key is its label. A bad key is reported at `keyPath`, and a bad value at `path`. */
export function readEntry(
  map: Map<unknown, unknown>,
  plan: MapPlan,
  { label, input }: Item,
  path: FieldPath,
  keyPath: FieldPath,
  context: ReadContext,
): void {
  if (context.skipsBlankEntries && plan.value.kind === 'scalar' && !allowsNull(plan.value) && isBlank(input))
    return;
  const text = String(label);
  context.scope.checkKeyLength(text, keyPath);
  // Only blank text converts to null, and blank text is a key like any other.
  const key =
    convertScalar(plan.key, text, loneText(text), context) ?? (plan.key.type.name === 'string' ? text : null);
  addEntry(map, context, () => {
    if (!(key instanceof Refusal) && key !== null)
      return [key, readElement(plan.value, input, path, context)];
    context.refuse(keyPath, `has a key that ${key?.reason ?? 'is blank'}`);
    return undefined;
  });
}

function readPair(plan: MapPlan, pair: Input, path: FieldPath, context: ReadContext): Entry | undefined {
  const [key, value] = [KEY, VALUE].map((member) => {
    const part = member === KEY ? plan.key : plan.value;
    const input = pair.member({ ...member, plan: part });
    const partPath = path.property(member.name);
    const read = input && readElement(part, input, partPath, context);
    const isMissing = read === undefined || (read === null && member === KEY);
    return isMissing ? context.refuse(partPath, 'is required') : read;
  });
  return key === INVALID ? undefined : [key, value];
}

function addEntry(map: Map<unknown, unknown>, context: ReadContext, read: () => Entry | undefined): void {
  const [key, value] = context.entry(read) ?? [];
  // As with any repeated key, the first value counts.
  if (value !== undefined && value !== INVALID && !map.has(key)) map.set(key, value);
}

/** `rows[1].value=5` is no half pair when the dictionary's values are models that have such a property. */
function isPair(plan: MapPlan, input: Input): boolean {
  const [hasKey, hasValue] = [input.member(KEY) !== undefined, input.member(VALUE) !== undefined];
  return isSingleValue(plan.value) ? hasKey || hasValue : hasKey && hasValue;
}

function readElement(plan: TypePlan, input: Input, path: FieldPath, context: ReadContext): unknown {
  const value = context.read(plan, input, path);
  return value === null && !allowsNull(plan) ? context.refuse(path, 'must have a value') : value;
}

/** A null among numbers or models would reach code whose types promise that there is none. */
function allowsNull(plan: TypePlan): boolean {
  return plan.kind === 'scalar' ? plan.type.name === 'string' : isSingleValue(plan);
}
