import type { Parameter, Schema } from '../document.js';
import type { SchemaCatalog } from '../schemas/schema.catalog.js';
import type { Input } from './input.js';

type Style = Pick<Parameter, 'style' | 'explode'>;

const QUERY_STYLES = { ',': 'form', ' ': 'spaceDelimited', '|': 'pipeDelimited' };

/** The parameters for an input outside the body: one for each key, so a model becomes `address.city` and so on. */
export function parametersFor(input: Input, catalog: SchemaCatalog, outer: unknown[] = []): Parameter[] {
  const { place, name, required } = input;
  const { description, xml: _xml, ...schema } = catalog.resolve(input.schema);
  if (schema.format === 'binary' || schema.items?.format === 'binary') return [];
  const isRecursive = input.schema.$ref !== undefined && outer.includes(input.schema.$ref);
  if (Object.keys(schema.properties ?? {}).length > 0 && !isRecursive) {
    return Object.entries(schema.properties ?? {}).flatMap(([key, property]) => {
      const member = {
        place,
        name: name ? `${name}.${key}` : key,
        schema: property,
        required: required && (schema.required?.includes(key) ?? false),
      };
      return parametersFor(member, catalog, [...outer, input.schema.$ref]);
    });
  }
  if (!name) return isRecursive ? [] : bareParameters(input, schema, catalog, outer);
  const head = { name, in: place, required, ...(description && { description }) };
  // No style can write these, and a key that holds JSON binds too.
  if (needsJson(schema, catalog))
    return [{ ...head, content: { 'application/json': { schema: input.schema } } }];
  return [{ ...head, ...styleOf(input, schema) }];
}

/** The parameters for an unnamed union or dictionary: the keys of each model in the union, or any keys at all. */
function bareParameters(input: Input, schema: Schema, catalog: SchemaCatalog, outer: unknown[]): Parameter[] {
  if (schema.additionalProperties && input.place === 'query')
    return [{ name: 'values', in: 'query', required: false, style: 'form', explode: true, schema }];
  return (schema.allOf ?? schema.anyOf ?? schema.oneOf ?? []).flatMap((option) =>
    parametersFor({ ...input, schema: option, required: false }, catalog, [...outer, input.schema.$ref]),
  );
}

/** Whether it is a model or a choice of models, or a collection of anything but simple values. */
export function needsJson(schema: Schema, catalog: SchemaCatalog): boolean {
  const { properties, items, additionalProperties, oneOf, anyOf = oneOf } = catalog.resolve(schema);
  const inner = items ?? (typeof additionalProperties === 'object' ? additionalProperties : undefined);
  const isStructured = (one: Schema): boolean => {
    const { type, allOf, oneOf, anyOf = oneOf } = catalog.resolve(one);
    return type === 'object' || type === 'array' || (allOf ?? anyOf ?? []).some(isStructured);
  };
  return properties !== undefined || (inner ? isStructured(inner) : (anyOf?.some(isStructured) ?? false));
}

function styleOf({ place, separators }: Input, schema: Schema): Style & Pick<Parameter, 'schema'> {
  if (schema.type === 'object' && place === 'query') return { style: 'deepObject', explode: true, schema };
  if (!separators) return { schema };
  if (place === 'query') {
    const [, style] = Object.entries(QUERY_STYLES).find(([text]) => separators.includes(text)) ?? [];
    // With none of these separators, the key is repeated.
    return { style: style ?? 'form', explode: !style, schema };
  }
  if (separators.includes(',')) return { explode: false, schema };
  return { schema: { type: 'string', description: `A list, separated by \`${separators[0]}\`.` } };
}
