import { descend, type Input } from '../../binding/input/input.js';
import { memberNamed, membersOfKey } from '../../binding/plan/keys.js';
import { FieldPath } from '../../binding/read/field-path.js';
import type { Posted } from './reading.js';

type Finder = (layers: readonly Input[]) => Posted;

/** Finds a protocol's keys, under a prefix, in the first source that has each. */
export function keyFinder(prefix: string): (key: string, layers: readonly Input[]) => Posted {
  const finders = new Map<string, Finder>();
  return (key, layers) => {
    if (!finders.has(key)) finders.set(key, finderOf(prefix + key));
    return (finders.get(key) as Finder)(layers);
  };
}

function finderOf(key: string): Finder {
  const path = FieldPath.named(key);
  // A form splits a prefix such as `orders.` into a path, and JSON does not.
  const [whole, members] = [memberNamed(key), membersOfKey(key)];
  return (layers) => {
    for (const layer of layers) {
      const input = layer.member(whole) ?? descend(layer, members);
      if (input) return { input, path };
    }
    return { input: undefined, path };
  };
}
