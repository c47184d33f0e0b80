import type { PlannedArgument } from '../../binding/arguments/argument-plan.js';
import type { AppBinding } from '../../binding/arguments/app-binding.js';
import type {
  BindDataSourceRequestOptions,
  DataSourceFormat,
  MvcDataSourceOptions,
} from '../../data-source/data-source.options.js';
import { FieldList } from '../../data-source/fields/field-list.js';
import type { Field } from '../../data-source/fields/field.js';
import type { Schema } from '../document.js';
import { objectOf } from '../schemas/subschemas.js';
import { count, schemasOf } from './formats.js';

/** The settings of one `@BindDataSourceRequest`. */
export interface Grid {
  readonly format: DataSourceFormat;
  readonly prefix: string;
  /** Empty if the decorator does not list them. */
  readonly fields: readonly Field[];
}

export function isGrid({ declaration }: PlannedArgument): boolean {
  return declaration.decorator === '@BindDataSourceRequest';
}

export function gridOf(argument: PlannedArgument, app: AppBinding): Grid | undefined {
  if (!isGrid(argument)) return undefined;
  const { decorator, options } = argument.declaration;
  const { dataSource } = app.moduleOptions as { dataSource?: MvcDataSourceOptions };
  const {
    format = dataSource?.format ?? 'mvc',
    prefix = '',
    fields,
  } = options as BindDataSourceRequestOptions;
  const listed = fields ? FieldList.of(fields, decorator).fields : [];
  // An entity's JSON and array columns cannot be queried.
  return { format, prefix, fields: listed.filter((one) => one.type || one.columnType !== null) };
}

/** The keys of the grid's protocol. */
export function gridParametersOf({ format, prefix, fields }: Grid): Schema {
  const schemas = schemasOf(format);
  const keys = schemas?.request(fields.map(({ name }) => name)) ?? kendoKeysOf(fields);
  return objectOf(
    Object.fromEntries(Object.entries(keys).map(([key, schema]) => [prefix + key, schema])),
    schemas?.required?.map((key) => prefix + key),
  );
}

/** In the MVC dialect, whose values are plain text wherever they are sent. */
function kendoKeysOf(fields: readonly Field[]): Record<string, Schema> {
  const names = fields.length > 0 ? ` Fields: ${fields.map(({ name }) => `\`${name}\``).join(', ')}.` : '';
  const text = (description: string): Schema => ({ type: 'string', description: description + names });
  return {
    page: count(1, 'The page, from 1.'),
    pageSize: count(0, 'Rows on a page. 0 or none asks for all of them.'),
    skip: count(0, 'Rows to pass over, in place of `page`.'),
    take: count(0, 'Rows to return, in place of `pageSize`.'),
    sort: text('As in `total-desc~id-asc`.'),
    filter: text("As in `name~contains~'fig'~and~total~gte~10`."),
    group: text('As in `country-asc~city-asc`.'),
    aggregate: text('As in `total-sum~id-count`, with count, sum, average, min or max.'),
    groupPaging: { type: 'boolean', description: 'Pages through the top-level groups rather than the rows.' },
    caseSensitiveFilter: { type: 'boolean', description: 'Makes the filter mind letter case.' },
  };
}
