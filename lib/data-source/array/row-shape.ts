import { types } from 'node:util';
import type { ScalarType } from '../../models/types/scalar-type.js';
import { isExcluded } from '../fields/exclusion.js';
import { BOOLEAN, DATE, matchName, NUMBER, TEXT } from '../fields/field.js';

const ISO_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d)?)?$/;

export type Getter = (row: unknown) => unknown;

type Bag = Record<string, unknown> | null | undefined;

/** Reads a dotted path, or the property whose own name it is, as in rows that came from SQL. */
export function getterOf(path: string): Getter {
  const segments = path.split('.');
  if (segments.length === 1) return (row) => (row as Bag)?.[path];
  return (row) => {
    let value = row;
    for (const segment of segments) value = (value as Bag)?.[segment];
    return value === undefined ? (row as Bag)?.[path] : value;
  };
}

/**
 * The rows' own spelling of a path, if it leads through own properties that no class excludes.
 * Where there is no object to look at, as in an empty array, nothing can be hidden and any path will do.
 */
export function shownPath(
  rows: readonly unknown[],
  rowClasses: readonly unknown[],
  wanted: string,
): string | undefined {
  const path: string[] = [];
  let values = rows;
  for (const segment of wanted.split('.')) {
    if (path.length > 0) values = values.map(ownGetter(path.at(-1) as string));
    if (values.every((value) => value === null || value === undefined)) return wanted;
    const name = ownName(values, segment);
    const classes = path.length > 0 ? classesOf(values) : rowClasses;
    if (name === undefined || classes.some((type) => isExcluded(type, name))) return undefined;
    path.push(name);
  }
  return path.join('.');
}

/** The type of a field's values. Null for objects and lists, and undefined where there is no value. */
export function typeOfValues(rows: readonly unknown[], get: Getter): ScalarType | null | undefined {
  const sample = get(rows.find((row) => get(row) !== null && get(row) !== undefined));
  if (sample === undefined) return undefined;
  if (typeof sample === 'number' || typeof sample === 'bigint') return NUMBER;
  if (typeof sample === 'boolean') return BOOLEAN;
  if (typeof sample !== 'string') return types.isDate(sample) ? DATE : null;
  // Rows that were parsed from JSON hold their dates as text.
  const isDate = (value: unknown): boolean => typeof value !== 'string' || ISO_DATE.test(value);
  return rows.every((row) => isDate(get(row))) ? DATE : TEXT;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !ArrayBuffer.isView(value);
}

function ownGetter(name: string): Getter {
  return (value) => (isRecord(value) && Object.hasOwn(value, name) ? value[name] : undefined);
}

function ownName(values: readonly unknown[], wanted: string): string | undefined {
  for (const value of values) {
    const name = isRecord(value) ? matchName(Object.keys(value), wanted) : undefined;
    if (name !== undefined) return name;
  }
  return undefined;
}

export function classesOf(values: readonly unknown[]): unknown[] {
  const classes = new Set<unknown>();
  let last: unknown;
  for (let index = 0; index < values.length; index++) {
    const type = (values[index] as object | null | undefined)?.constructor;
    if (type !== last) classes.add((last = type));
  }
  return [...classes];
}
