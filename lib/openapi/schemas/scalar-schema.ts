import type { ScalarName, ScalarType } from '../../models/types/scalar-type.js';
import type { Schema } from '../document.js';

const SCHEMAS: Record<Exclude<ScalarName, 'enum'>, Schema> = {
  string: { type: 'string' },
  number: { type: 'number' },
  int: { type: 'integer' },
  // Text, because that is the one form in which JSON carries every value.
  bigint: { type: 'string', format: 'int64', pattern: '^[+-]?\\d+$' },
  decimal: {
    type: 'string',
    format: 'decimal',
    pattern: '^[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?$',
    example: '10.50',
  },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  dateOnly: { type: 'string', format: 'date' },
  // Not `format: 'time'`, which demands an offset.
  timeOnly: { type: 'string', pattern: '^\\d\\d:\\d\\d(:\\d\\d(\\.\\d+)?)?$', example: '14:30:00' },
  bytes: { type: 'string', format: 'byte' },
  uuid: { type: 'string', format: 'uuid' },
  file: { type: 'string', format: 'binary' },
  xml: {},
};

export function scalarSchema({ name, values = [] }: ScalarType): Schema {
  return name === 'enum' ? enumSchema(values) : { ...SCHEMAS[name] };
}

export function enumSchema(values: readonly unknown[]): Schema {
  if (values.every(Number.isInteger)) return { type: 'integer', enum: values };
  const type = ['string', 'number', 'boolean'].find((name) => values.every((value) => typeof value === name));
  return { ...(type && { type }), enum: values };
}
