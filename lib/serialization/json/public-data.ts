import { types } from 'node:util';
import type { Type } from '@nestjs/common';
import { isPlainObject } from '../../core/plain-object.js';
import { outputValue, type PropertyRule } from '../output-rules.js';
import { OutputPlan } from './output-plan.js';
import { type Data, put } from './property-copier.js';

/**
 * A copy of the value without what `@Exclude` hides, whether or not the app has a serializer. `instanceToPlain`
 * would do, except that it ignores `toJSON`, and so shows the insides of a decimal, an id or a secret.
 * `declared` is the class that `@Type` names, whose rules also hold for a plain object in its place.
 */
export function publicData(value: unknown, declared?: Type): unknown {
  if (typeof value === 'object') return value && objectData(value, declared);
  return typeof value === 'bigint' ? String(value) : value;
}

function objectData(value: object, declared: Type | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => publicData(item, declared));
  // Only what can be iterated is worth the slower tests for a set or a map.
  if (Symbol.iterator in value) {
    if (types.isSet(value)) return publicData([...value], declared);
    if (types.isMap(value)) return copyEntries(value, declared);
  }

  const plan = OutputPlan.of(
    declared && isPlainObject(value) ? declared : Object.getPrototypeOf(value)?.constructor,
  );
  const { toJSON } = value as { toJSON?: unknown };
  const data: unknown = typeof toJSON === 'function' ? toJSON.call(value) : value;
  if (data === value)
    return plan ? plan.copierFor(value)(value as Data, propertyData) : copyOwn(value as Data);
  // For a class with both `toJSON` and `@Exclude`, a property that either one hides stays hidden.
  if (!plan || !isPlainObject(data)) return publicData(data);
  return copyEntries(Object.entries(data).filter(([name]) => plan.shows(name)));
}

function propertyData(rule: PropertyRule, object: Data, own: unknown): unknown {
  const value = outputValue(rule, object, own);
  const type = rule.typeMetadata?.typeFunction?.({ newObject: {}, object, property: rule.key });
  return publicData(value, type as Type | undefined);
}

function copyOwn(object: Data): Data {
  const result: Data = {};
  for (const key of Object.keys(object)) put(result, key, publicData(object[key]));
  return result;
}

function copyEntries(entries: Iterable<[unknown, unknown]>, declared?: Type): Data {
  const result: Data = {};
  for (const [key, item] of entries) put(result, String(key), publicData(item, declared));
  return result;
}
