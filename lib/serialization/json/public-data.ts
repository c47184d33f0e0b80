import { types } from 'node:util';
import type { Type } from '@nestjs/common';
import { isPlainObject } from '../../core/plain-object.js';
import { OutputRules } from './output-rules.js';

/**
 * A copy of the value without what `@Exclude` hides, whether or not the app has a serializer. `instanceToPlain`
 * would do, except that it ignores `toJSON`, and so shows the insides of a decimal, an id or a secret.
 * `declared` is the class that `@Type` names, whose rules also hold for a plain object in its place.
 */
export function publicData(value: unknown, declared?: Type): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => publicData(item, declared));
  const isPlain = isPlainObject(value);
  if (!isPlain && types.isSet(value)) return publicData([...value], declared);
  if (!isPlain && types.isMap(value)) return copy([...value], declared);

  const rules = OutputRules.of(isPlain && declared ? declared : Object.getPrototypeOf(value)?.constructor);
  const { toJSON } = value as { toJSON?: unknown };
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (data !== value) {
    // Where a class has both, whatever either hides stays hidden.
    if (!rules || !isPlainObject(data)) return publicData(data);
    return copy(Object.entries(data).filter(([name]) => rules.shows(name)));
  }
  if (!rules) return copyOwn(value as Record<string, unknown>);
  return Object.fromEntries(
    rules.fieldsOf(value).map(({ name, value, type }) => [name, publicData(value, type)]),
  );
}

/** `copy` of an object's own entries, without a list of them. */
function copyOwn(object: Record<string, unknown>): object {
  const result: Record<string, unknown> = {};
  for (const key of Object.keys(object)) {
    // Assigning that one would set the prototype.
    if (key === '__proto__') return copy(Object.entries(object));
    result[key] = publicData(object[key]);
  }
  return result;
}

function copy(entries: [unknown, unknown][], declared?: Type): object {
  return Object.fromEntries(entries.map(([key, item]) => [String(key), publicData(item, declared)]));
}
