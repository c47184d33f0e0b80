import type { TypePlan } from '../../binding/plan/type-plan.js';
import {
  inputJsonSchemaOf,
  NATIVE_TYPE,
  type StandardSchema,
} from '../../binding/contracts/standard-schema.js';
import { isPromiseLike } from '../../core/maybe-promise.js';
import type { Schema } from '../document.js';
import type { SchemaCatalog } from './schema.catalog.js';
import { mapSubschemas, withProperties } from './subschemas.js';

// In OpenAPI, `readOnly` tells a client not to send the value.
const LEFT_OUT = ['$schema', '$defs', '$id', 'id', 'readOnly', NATIVE_TYPE];

/** The schema's own account of its input, with what it refers to moved into the catalog. */
export function describeStandardSchema(standard: StandardSchema, catalog: SchemaCatalog): Schema | undefined {
  const root = inputJsonSchemaOf(standard) as Schema | undefined;
  if (!root) return undefined;
  const definitions = (root.$defs ?? {}) as Record<string, Schema>;
  const adopt = ({ $ref, ...rest }: Schema): Schema => {
    const kept = Object.entries(rest).filter(([keyword]) => !LEFT_OUT.includes(keyword));
    const schema = mapSubschemas(Object.fromEntries(kept), adopt);
    if (!$ref) return schema;
    const name = $ref.replace(/.*\//, '');
    const target = $ref === '#' ? root : (definitions[name] ?? {});
    const wanted = /^[a-z]/i.test(name) ? name : 'Model';
    // The library makes new objects on each call, so a definition is identified by its JSON text. If it holds a `$ref`,
    // the whole root's text is used.
    const text = JSON.stringify(target);
    const key = name + (text.includes('"$ref"') ? JSON.stringify(root) : text);
    return { ...schema, ...catalog.define(key, wanted, () => adopt(target)) };
  };
  return adopt(root);
}

/** Takes out what `include` keeps from binding. */
export function restrictedTo(plan: TypePlan, given: Schema, catalog: SchemaCatalog, depth: number): Schema {
  const schema = catalog.resolve(given);
  if (depth === 0) return given;
  if (plan.kind === 'list' && schema.items)
    return { ...schema, items: restrictedTo(plan.item, schema.items, catalog, depth) };
  if (plan.kind !== 'model' || !schema.properties) return given;
  const kept = withProperties(schema, (name) => !plan.withheld.has(name));
  for (const { name, plan: inner } of plan.properties) {
    const property = kept.properties?.[name];
    if (property)
      kept.properties = { ...kept.properties, [name]: restrictedTo(inner, property, catalog, depth - 1) };
  }
  return kept;
}

/** False too where the schema cannot say so at once. */
export function refusesUndefined(standard: StandardSchema): boolean {
  try {
    const result = standard['~standard'].validate(undefined);
    if (!isPromiseLike(result)) return result.issues !== undefined;
    result.then(undefined, () => undefined);
    return false;
  } catch {
    return true;
  }
}
