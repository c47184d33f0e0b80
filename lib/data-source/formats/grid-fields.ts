import { MvcConfigurationError } from '../../core/configuration.error.js';
import { quote } from '../../core/invalid-input.js';
import type { FieldList } from '../fields/field-list.js';
import { type Field, TEXT } from '../fields/field.js';
import type { Place } from '../request/origin.js';
import type { Posted, Reading } from '../request/reading.js';
import { FieldFilters } from './field-filters.js';

/** The fields of one action, as the readers use them. */
export class GridFields {
  /** Those that the `search` option names. */
  readonly searched: readonly Field[] | undefined;

  constructor(
    private readonly list: FieldList | undefined,
    search: readonly string[] | undefined,
    place: string,
  ) {
    if (search && !list)
      throw new MvcConfigurationError(place, 'search requires fields, to know their types.');
    this.searched = search?.map((name) => (list as FieldList).require(name, 'search', place));
  }

  get all(): readonly Field[] {
    return this.list?.fields ?? [];
  }

  find(name: string): Field | undefined {
    return this.list?.find(name);
  }

  /** The filters of the field that a client names. Reports a name that is missing or unknown. */
  filtersOf(name: string | undefined, at: Place, reading: Reading): FieldFilters | undefined {
    const field = name === undefined ? undefined : this.find(name);
    if (field) return new FieldFilters(field, at, reading);
    return reading.problems.add(at, name ? `names the unknown field ${quote(name)}` : 'names no field');
  }

  /** The same for a condition that names its field in a member of its own. */
  filtersNamedAt(name: Posted, condition: Place, reading: Reading): FieldFilters | undefined {
    const found = this.filtersOf(reading.scalar<string>(name, TEXT), name, reading);
    return found && new FieldFilters(found.field, condition, reading);
  }
}
