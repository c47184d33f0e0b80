import type { Schema } from '../document.js';

const SINGLE = ['items', 'additionalProperties', 'not', 'propertyNames', 'contains', 'if', 'then', 'else'];
const LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'];
const BY_NAME = ['properties', 'patternProperties'];

/** A copy in which `change` has replaced each schema directly inside. Keywords with no value are dropped. */
export function mapSubschemas(schema: Schema, change: (inner: Schema) => Schema): Schema {
  const one = (inner: unknown): unknown => (typeof inner === 'object' ? change(inner as Schema) : inner);
  const mapped = (keyword: string, value: unknown): unknown => {
    if (SINGLE.includes(keyword)) return one(value);
    if (LISTS.includes(keyword)) return (value as unknown[]).map(one);
    if (!BY_NAME.includes(keyword)) return Array.isArray(value) ? [...(value as unknown[])] : value;
    return Object.fromEntries(Object.entries(value as object).map(([name, inner]) => [name, one(inner)]));
  };
  return Object.fromEntries(
    Object.entries(schema)
      .filter(([, value]) => value !== undefined)
      .map(([keyword, value]) => [keyword, mapped(keyword, value)]),
  );
}

/** An object's schema. OpenAPI 3.0 refuses an empty `required`. */
export function objectOf(properties: Record<string, Schema>, required: readonly string[] = []): Schema {
  return { type: 'object', properties, required: required.length > 0 ? [...new Set(required)] : undefined };
}

/** The same object with only some of its properties. */
export function withProperties(schema: Schema, keeps: (name: string) => boolean): Schema {
  const kept = Object.entries(schema.properties ?? {}).filter(([name]) => keeps(name));
  return { ...schema, ...objectOf(Object.fromEntries(kept), schema.required?.filter(keeps)) };
}
