import type { KendoFormat } from '../../data-source/data-source.options.js';
import type { Field } from '../../data-source/fields/field.js';
import type { Schema } from '../document.js';
import { scalarSchema } from '../schemas/scalar-schema.js';
import type { SchemaCatalog } from '../schemas/schema.catalog.js';
import { objectOf } from '../schemas/subschemas.js';
import { schemasOf } from './formats.js';
import type { Grid } from './grid.js';

const TEXT: Schema = { type: 'string' };
const COUNT: Schema = { type: 'integer' };
const BY_FIELD: Schema = { type: 'object', description: 'By field, then by function.' };
const ERRORS: Schema = {
  type: ['object', 'null'],
  additionalProperties: objectOf({ errors: { type: 'array', items: TEXT } }, ['errors']),
};
const GROUP_NAMES = { mvc: 'MvcGroup', 'mvc-camel': 'MvcCamelGroup', core: 'CoreGroup' };

/** What `toDataSourceResult` gives in the grid's format. */
export function envelopeOf({ format, fields }: Grid, catalog: SchemaCatalog): Schema {
  const row = rowOf(fields);
  return schemasOf(format)?.answer(row) ?? kendoEnvelopeOf(format as KendoFormat, row, catalog);
}

function kendoEnvelopeOf(format: KendoFormat, row: Schema, catalog: SchemaCatalog): Schema {
  const spell = (name: string): string =>
    format === 'mvc' ? name.replace(/./, (c) => c.toUpperCase()) : name;
  const object = (properties: Record<string, Schema>, optional: Record<string, Schema> = {}): Schema =>
    objectOf(
      Object.fromEntries(
        Object.entries({ ...properties, ...optional }).map(([key, one]) => [spell(key), one]),
      ),
      Object.keys(properties).map(spell),
    );
  const counts = { itemCount: COUNT, subgroupCount: COUNT };
  const shared = {
    hasSubgroups: { type: 'boolean' },
    items: { type: ['array', 'null'], items: { type: 'object' }, description: 'Its rows or subgroups.' },
    aggregates: BY_FIELD,
  };
  const group = catalog.define(GROUP_NAMES[format], GROUP_NAMES[format], () =>
    format === 'core'
      ? object({ field: TEXT, value: {}, ...shared }, counts)
      : object({ member: TEXT, key: {}, ...shared, ...counts }),
  );
  const page = { data: { type: 'array', items: { anyOf: [row, group] } }, total: COUNT };
  if (format === 'core')
    return object({ ...page, aggregates: { ...BY_FIELD, type: ['object', 'null'] }, errors: ERRORS });
  const aggregate = object({ member: TEXT, aggregateMethodName: TEXT, value: {} });
  return object({ ...page, aggregateResults: { type: ['array', 'null'], items: aggregate }, errors: ERRORS });
}

/** A row may hold more than the listed fields, and nothing says which of them can be null. */
function rowOf(fields: readonly Field[]): Schema {
  const row = objectOf({});
  for (const { name, type } of fields) {
    const path = name.split('.');
    const leaf = path.pop() as string;
    const owner = path.reduce((outer, key) => (propertiesOf(outer)[key] ??= nullable(objectOf({}))), row);
    propertiesOf(owner)[leaf] = type ? nullable(scalarSchema(type)) : {};
  }
  return row;
}

function propertiesOf(schema: Schema): Record<string, Schema> {
  return (schema.properties ??= {});
}

function nullable(schema: Schema): Schema {
  const { type, enum: values } = schema;
  return { ...schema, type: type && [String(type), 'null'], enum: values && [...values, null] };
}
