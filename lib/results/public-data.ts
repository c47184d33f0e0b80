import { types } from 'node:util';
import { instanceToPlain } from 'class-transformer';
import { transformerStorage } from '../binding/plan/transformer-storage.js';
import { isPlainObject } from '../core/plain-object.js';

/** More of class-transformer's storage than binding reads. */
interface OutputRules {
  getExcludedMetadatas(type: unknown): unknown[];
  getExposedMetadatas(type: unknown): unknown[];
}

const storage = transformerStorage as typeof transformerStorage & OutputRules;
const hasRulesByType = new WeakMap<object, boolean>();

/**
 * A copy of the value without what `@Exclude` hides, whether or not the app has a serializer. Only classes with
 * class-transformer's decorators go through it, since it would ignore a `toJSON` that hides or formats something.
 */
export function publicData(value: unknown): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(publicData);
  if (!isPlainObject(value)) {
    if (hasRules(value.constructor)) return publicData(instanceToPlain(value));
    if (types.isSet(value)) return Array.from(value, publicData);
    if (types.isMap(value)) return publicData(Object.fromEntries(value as Map<string, unknown>));
  }
  const { toJSON } = value as { toJSON?: unknown };
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (data !== value) return publicData(data);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, publicData(item)]));
}

function hasRules(type: unknown): boolean {
  if (typeof type !== 'function') return false;
  let found = hasRulesByType.get(type);
  if (found === undefined) {
    found =
      storage.getStrategy(type) !== 'none' ||
      storage.getExcludedMetadatas(type).length > 0 ||
      storage.getExposedMetadatas(type).length > 0 ||
      storage._transformMetadatas.has(type) ||
      hasRules(Object.getPrototypeOf(type));
    hasRulesByType.set(type, found);
  }
  return found;
}
