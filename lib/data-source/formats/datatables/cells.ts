import { isExcluded } from '../../fields/exclusion.js';
import type { ReplyState } from '../../request/data-source-request.js';

type Cells = NonNullable<ReplyState['cells']>;
type Bag = Record<string, unknown>;

const INDEX = /^\d+$/;

/** Gives each row every cell that the grid looks for, since it raises an alert for one that is missing. */
export function withCells(rows: readonly unknown[], cells: Cells): readonly unknown[] {
  const wantsArrays = cells.length > 0 && cells.every(({ data }) => INDEX.test(data));
  const paths = cells.map(({ data, field }) => ({
    target: data.split(/(?<!\\)\./).map((name) => name.replaceAll('\\.', '.')),
    field,
  }));
  return rows.map((row) => {
    if (!isObject(row) || Array.isArray(row)) return row;
    if (!wantsArrays)
      return paths.reduce(
        (one, { target, field }) => (field ? filled(one, target, () => shownAt(row, field)) : one),
        row,
      );
    const array: unknown[] = [];
    for (const { data, field } of cells) array[Number(data)] = field ? shownAt(row, field) : null;
    return Array.from(array, (cell) => cell ?? null);
  });
}

/** The object if it has the path, or else a copy with the path added. A null on the way is enough for the grid. */
function filled(object: Bag, [name = '', ...rest]: readonly string[], valueOf: () => unknown): Bag {
  const own = object[name];
  if (own !== undefined && (rest.length === 0 || !isObject(own))) return object;
  const inner =
    rest.length === 0 ? valueOf() : isObject(own) ? filled(own, rest, valueOf) : nested(rest, valueOf());
  return inner === own
    ? object
    : Object.setPrototypeOf({ ...object, [name]: inner }, Object.getPrototypeOf(object));
}

function nested(path: readonly string[], value: unknown): unknown {
  return value === null ? null : path.reduceRight((inner, name) => ({ [name]: inner }), value);
}

/** A field's value, unless its class keeps it out of responses. SQL may have given it under its whole path. */
function shownAt(row: Bag, field: string): unknown {
  const step = (owner: unknown, name: string): unknown =>
    isObject(owner) && !isExcluded(owner.constructor, name) ? owner[name] : undefined;
  return field.split('.').reduce(step, row) ?? step(row, field) ?? null;
}

function isObject(value: unknown): value is Bag {
  return typeof value === 'object' && value !== null;
}
