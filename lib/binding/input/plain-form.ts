import { type Item, postedObjectOf } from './input.js';

export const INDEX = /^\d+$/;

/** Orders the indexes of a list. */
export function byNumber(left: string, right: string): number {
  // The second term orders indexes too long for a double, such as timestamps in nanoseconds.
  return Number(left) - Number(right) || left.length - right.length || (left < right ? -1 : 1);
}

/** What a body parser would make of a form's entries: an array if all are numbered, and otherwise an object. */
export function plainObjectOf(entries: Item[], isLazy: boolean): object {
  if (entries.length > 0 && entries.every(({ label }) => INDEX.test(String(label)))) {
    const items = entries.sort((a, b) => byNumber(String(a.label), String(b.label)));
    return isLazy
      ? withLazyMembers(
          [],
          items.map(({ input }, label) => ({ label, input })),
        )
      : items.map(({ input }) => input.raw());
  }
  const safe = entries.filter(({ label }) => label !== '__proto__');
  return isLazy
    ? withLazyMembers({}, safe)
    : Object.fromEntries(safe.map(({ label, input }) => [label, input.raw()]));
}

/** Each level of a recursive model would otherwise copy all the levels below it, to read one value beside it. */
function withLazyMembers(target: object, entries: readonly Item[]): object {
  for (const { label = '', input } of entries) {
    const settle = (value: unknown): unknown => {
      Object.defineProperty(target, label, { value, writable: true, enumerable: true, configurable: true });
      return value;
    };
    if (!input.hasMembers) settle(input.raw());
    else
      Object.defineProperty(target, label, {
        get: () => settle(postedObjectOf(input)),
        set: settle,
        enumerable: true,
        configurable: true,
      });
  }
  return target;
}
