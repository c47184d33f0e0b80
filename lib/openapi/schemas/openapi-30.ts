import type { Schema } from '../document.js';

const KEYWORDS = new Set(
  (
    '$ref title description type format default example enum nullable deprecated readOnly writeOnly xml ' +
    'multipleOf maximum exclusiveMaximum minimum exclusiveMinimum maxLength minLength pattern ' +
    'items maxItems minItems uniqueItems properties additionalProperties required maxProperties ' +
    'minProperties allOf oneOf anyOf not'
  ).split(' '),
);

const BOUNDS = [
  ['exclusiveMinimum', 'minimum', Math.max],
  ['exclusiveMaximum', 'maximum', Math.min],
] as const;

/** Rewrites one level of a JSON Schema, whose inner schemas are done. What 3.0 cannot say is left out. */
export function toOpenApi30(given: Schema): Schema {
  const schema = withoutNullType(given);
  if ('const' in schema) schema.enum = [schema.const];
  if (Array.isArray(schema.examples)) schema.example ??= schema.examples[0];
  if (schema.required?.length === 0) delete schema.required;
  if (schema.type === 'array' && typeof schema.items !== 'object')
    schema.items = schema.prefixItems ? { anyOf: schema.prefixItems as Schema[] } : {};
  for (const [exclusive, inclusive, tighter] of BOUNDS) {
    const bound = schema[exclusive];
    if (typeof bound !== 'number') continue;
    schema[inclusive] = tighter(bound, (schema[inclusive] as number | undefined) ?? bound);
    schema[exclusive] = schema[inclusive] === bound;
  }
  const { $ref, ...rest }: Schema = Object.fromEntries(
    Object.entries(schema).filter(([keyword]) => KEYWORDS.has(keyword) || keyword.startsWith('x-')),
  );
  if (!$ref) return rest;
  // Whatever stands beside a reference would be ignored.
  return Object.keys(rest).length > 0 ? { ...rest, allOf: [{ $ref }, ...(rest.allOf ?? [])] } : { $ref };
}

function withoutNullType({ ...schema }: Schema): Schema {
  if (schema.type === 'null') return { nullable: true, enum: [null] };
  if (Array.isArray(schema.type)) {
    const { type: types, ...rest } = schema;
    const nullable = types.includes('null') ? { nullable: true } : {};
    const options = types.filter((type) => type !== 'null').map((type) => toOpenApi30({ type, ...nullable }));
    return options.length === 1 ? { ...options[0], ...rest } : { ...rest, anyOf: options };
  }
  const { anyOf = [], ...rest } = schema;
  const [only, ...more] = anyOf.filter((option) => option.type ?? option.enum?.[0] !== null);
  if (anyOf.length !== 2 || !only?.type || more.length > 0) return schema;
  return { ...only, ...rest, nullable: true, ...(only.enum && { enum: [...only.enum, null] }) };
}
