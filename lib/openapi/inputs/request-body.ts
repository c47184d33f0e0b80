import { type BodyKind, bodyKindOf } from '../../platform/body/media-type.js';
import type { MediaType, RequestBody, Schema } from '../document.js';
import type { SchemaCatalog } from '../schemas/schema.catalog.js';
import { mapSubschemas, objectOf } from '../schemas/subschemas.js';
import type { Input } from './input.js';
import { needsJson } from './parameters.js';

/** One body that carries all of the inputs, in each media type that can. */
export function requestBodyFor(
  inputs: readonly Input[],
  mediaTypes: readonly string[],
  catalog: SchemaCatalog,
): RequestBody | undefined {
  if (inputs.length === 0) return undefined;
  const schema = bodySchema(inputs, catalog);
  const hasFile = holdsFile(schema, catalog);
  const isList = catalog.resolve(schema).type === 'array';
  // Only multipart carries a file, and OpenAPI cannot describe a form that is a list.
  const canCarry = (kind: BodyKind): boolean =>
    hasFile ? kind === 'multipart' : !(isList && (kind === 'form' || kind === 'multipart'));
  const fitting = mediaTypes.filter((type) => canCarry(bodyKindOf(type)));
  const content = (fitting.length > 0 ? fitting : mediaTypes).map(
    (type) => [type, mediaTypeOf(bodyKindOf(type), schema, catalog)] as const,
  );
  return { required: inputs.some(({ required }) => required), content: Object.fromEntries(content) };
}

function bodySchema(inputs: readonly Input[], catalog: SchemaCatalog): Schema {
  const whole = inputs.find(
    ({ name, schema }) => !name && (inputs.length === 1 || !catalog.resolve(schema).properties),
  );
  if (whole) return whole.schema;
  return inputs.map((input) => catalog.resolve(underName(input))).reduce(merge);
}

function underName({ name, schema, required }: Input): Schema {
  return (name ? name.split('.') : []).reduceRight(
    (inner, key) => objectOf({ [key]: inner }, required ? [key] : []),
    schema,
  );
}

function merge(left: Schema, right: Schema): Schema {
  if (!left.properties || !right.properties) return left;
  const properties = { ...left.properties };
  for (const [name, schema] of Object.entries(right.properties))
    properties[name] = Object.hasOwn(properties, name) ? merge(properties[name] as Schema, schema) : schema;
  const required = [...(left.required ?? []), ...(right.required ?? [])];
  return { ...objectOf(properties, required), xml: left.xml ?? right.xml };
}

function mediaTypeOf(kind: BodyKind, schema: Schema, catalog: SchemaCatalog): MediaType {
  if (kind === 'other') return { schema: { type: 'string' } };
  if (kind === 'xml') return { schema: withRootName(schema) };
  const encoding = Object.entries(kind === 'json' ? {} : (catalog.resolve(schema).properties ?? {})).flatMap(
    ([name, property]): [string, object][] => {
      const isList = catalog.resolve(property).items !== undefined;
      // In multipart, objects are JSON parts and files are parts of their own without being told.
      if (kind === 'multipart' && (!isList || needsJson(property, catalog) || holdsFile(property, catalog)))
        return [];
      if (needsJson(property, catalog)) return [[name, { contentType: 'application/json' }]];
      // This is OpenAPI's default, but unless it is written out Swagger UI joins the items with commas.
      if (isList) return [[name, { style: 'form', explode: true }]];
      return property.type === 'object' ? [[name, { style: 'deepObject', explode: true }]] : [];
    },
  );
  return encoding.length > 0 ? { schema, encoding: Object.fromEntries(encoding) } : { schema };
}

/** Names the XML root. Any name binds, but a client needs one to write the document. A `$ref` has a name already. */
function withRootName(schema: Schema): Schema {
  if (schema.$ref ?? schema.xml) return schema;
  if (!schema.items) return { ...schema, xml: { name: 'request' } };
  const items = schema.items.$ref ? schema.items : { ...schema.items, xml: { name: 'item' } };
  return { ...schema, items, xml: { name: 'items', wrapped: true } };
}

function holdsFile(root: Schema, catalog: SchemaCatalog): boolean {
  const seen = new Set<string>();
  let isFound = false;
  const visit = (schema: Schema): Schema => {
    isFound ||= schema.format === 'binary';
    if (schema.$ref && seen.has(schema.$ref)) return schema;
    if (schema.$ref) seen.add(schema.$ref);
    return mapSubschemas(catalog.resolve(schema), visit);
  };
  visit(root);
  return isFound;
}
