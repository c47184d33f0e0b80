import type { Type } from '@nestjs/common';
import { unwrapType } from '../../models/types/binding-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { isPlainObject } from '../../core/plain-object.js';
import { type Field, fieldOf, matchName } from './field.js';
import { fieldsOfClass } from './row-class.js';

const EXAMPLE = "{ id: Int, 'employee.name': String }";

/** The `fields` option, checked. */
export class FieldList {
  readonly names: readonly string[];

  private constructor(readonly fields: readonly Field[]) {
    this.names = fields.map(({ name }) => name);
  }

  static of(declared: unknown, place: string): FieldList {
    if (isPlainObject(declared))
      return new FieldList(Object.entries(declared).map(([name, type]) => listedField(name, type, place)));
    const type = unwrapType(declared);
    if (typeof type !== 'function') {
      const hint = type === undefined ? ' It is undefined, which usually means a circular import.' : '';
      throw new MvcConfigurationError(
        place,
        `fields must be a row class or types by path: ${EXAMPLE}.${hint}`,
      );
    }
    const fields = fieldsOfClass(type as Type);
    if (fields.length > 0) return new FieldList(fields);
    throw new MvcConfigurationError(
      place,
      `${type.name} declares no field. Put @BindProperty(), @Expose() or a class-validator decorator ` +
        `on its properties, or list them: ${EXAMPLE}.`,
    );
  }

  find(name: string): Field | undefined {
    const match = matchName(this.names, name);
    return this.fields.find((field) => field.name === match);
  }

  /** A field that an option names. Stops start-up if there is none. */
  require(name: string, option: string, place: string): Field {
    const field = this.find(name);
    if (field) return field;
    throw new MvcConfigurationError(
      place,
      `${option} names "${name}", which is none of the fields ${this.names.join(', ')}.`,
    );
  }

  /** The same fields with every type settled now, rather than by the rows or columns that a request meets. */
  withKnownTypes(place: string): FieldList {
    const fields = this.fields.flatMap((field) => {
      const stored = fieldOf(field.name, field.columnType ?? undefined);
      // An entity says `string` for a decimal or a day, because drivers give those as text.
      const isBetter = field.kind === 'unknown' || (field.kind === 'text' && stored.kind !== 'text');
      if (isBetter && stored.type) return stored;
      if (field.kind !== 'unknown') return field;
      if (field.columnType === null) return [];
      throw new MvcConfigurationError(
        place,
        `nothing tells the type of "${field.name}". Name it, as in @BindProperty({ type: String }).`,
      );
    });
    if (fields.length > 0) return new FieldList(fields);
    throw new MvcConfigurationError(place, `fields must name at least one field, as in ${EXAMPLE}.`);
  }
}

function listedField(name: string, type: unknown, place: string): Field {
  const field = fieldOf(name, scalarTypeOf(unwrapType(type)));
  if (name.split('.').includes(''))
    throw new MvcConfigurationError(place, `the field "${name}" is no path such as employee.name.`);
  if (field.kind !== 'unknown') return field;
  throw new MvcConfigurationError(
    place,
    `the field "${name}" needs one of String, Number, Int, BigInt, Decimal, Boolean, Date, DateOnly, ` +
      `TimeOnly, Uuid and enumOf. List a nested field by its path: ${EXAMPLE}.`,
  );
}
