import { isPlainObject } from './plain-object.js';

type Row = Record<string, unknown>;

/**
 * Notes what these objects hold now, and gives a test of whether they still do. Below them it looks only into arrays
 * and plain objects, so that it never wanders into a socket or a connection pool.
 */
export function watchForChanges(...roots: unknown[]): () => boolean {
  const seen = new Map<Row, [string, unknown][]>();
  const waiting = roots.filter(
    (root) => typeof root === 'object' && root !== null && !ArrayBuffer.isView(root),
  ) as Row[];
  for (const object of waiting) {
    if (seen.has(object)) continue;
    const entries = Object.entries(object);
    seen.set(object, entries);
    for (const [, value] of entries)
      if (Array.isArray(value) || isPlainObject(value)) waiting.push(value as Row);
  }
  return () =>
    [...seen].every(
      ([object, entries]) =>
        Object.keys(object).length === entries.length &&
        entries.every(([key, value]) => Object.is(object[key], value)),
    );
}
