import { BOOLEAN, type Field } from '../../fields/field.js';
import { isBlank, memberOf, type Posted } from '../../request/reading.js';
import type { GridInput } from '../grid-format.js';

/** One entry of `columns`. */
export interface Column {
  readonly posted: Posted;
  /** Where the grid looks in a row: a path, an index, `function`, or nothing for a column of buttons. */
  readonly data: string;
  readonly name: string;
  readonly field: Field | undefined;
  readonly isSearchable: boolean;
}

export function readColumns({ find, reading, fields }: GridInput): Column[] {
  return reading.objects(find('columns')).map((posted) => {
    const textOf = (one: Posted): string => String(reading.value(one) ?? '');
    const source = memberOf(posted, 'data');
    // An object has a path for each use of a cell, and `_` for the plain one.
    const data = textOf(source.input?.hasMembers ? memberOf(source, '_') : source);
    const name = textOf(memberOf(posted, 'name'));
    const field = fields.find(data.replaceAll('\\.', '.')) ?? fields.find(name);
    const isSearchable = reading.scalar<boolean>(memberOf(posted, 'searchable'), BOOLEAN) ?? true;
    return { posted, data, name, field, isSearchable };
  });
}

/** The column that an index names. Reports one that names none. */
export function columnAt(
  index: Posted,
  columns: readonly Column[],
  { reading }: GridInput,
): Column | undefined {
  if (isBlank(index)) return reading.problems.add(index, 'is required');
  const position = reading.count(index, 0);
  if (position === undefined) return undefined;
  return columns[position] ?? reading.refuse(index, 'must be the index of one of the columns');
}

/** What an error calls a column that has no field. */
export function labelOf({ data, name, field }: Column): string {
  return field?.name ?? (name && /^(?:\d*|function)$/.test(data) ? name : data);
}
