import { AssertionError } from 'node:assert';
import { inspect, isDeepStrictEqual } from 'node:util';

/** Compares deeply, so that a literal can stand for a DTO: classes and undefined properties do not count. */
export function assertSame(what: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(dataOf(actual, new Map()), dataOf(expected, new Map()))) return;
  const message = `Expected ${what} to be ${show(expected)}, but it is ${show(actual)}`;
  throw new AssertionError({ message, actual, expected, operator: 'deepEqual' });
}

export function show(value: unknown): string {
  return inspect(value, { depth: 6 });
}

function dataOf(value: unknown, copies: Map<unknown, object>): unknown {
  const isData = Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  if (!isData || copies.has(value)) return copies.get(value) ?? value;
  const copy = Array.isArray(value) ? new Array<unknown>(value.length) : (Object.create(null) as object);
  copies.set(value, copy);
  const entries = Object.entries(value as object).filter(([, inner]) => inner !== undefined);
  return Object.assign(copy, Object.fromEntries(entries.map(([key, inner]) => [key, dataOf(inner, copies)])));
}
