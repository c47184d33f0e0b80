import type { Member } from './type-plan.js';

const [DOT, OPEN] = [0x2e, 0x5b];

/**
 * `a.b[0][c]` gives `a`, `b`, `0` and `c`, and so does `a.b[0]c`. A bracket runs to its first `]`, and empty ones
 * vanish. What breaks these rules stays whole, as the last segment: `a[b` gives `a` and `[b`.
 */
export function splitKey(key: string): string[] {
  const segments: string[] = [];
  let position = 0;
  while (position < key.length) {
    const opener = key.charCodeAt(position);
    if (opener === OPEN) {
      const close = key.indexOf(']', position);
      if (close < 0) break;
      if (close > position + 1) segments.push(key.slice(position + 1, close));
      position = close + 1;
      continue;
    }
    const start = opener === DOT && position > 0 ? position + 1 : position;
    let end = start;
    while (end < key.length && key.charCodeAt(end) !== DOT && key.charCodeAt(end) !== OPEN) end++;
    if (end === start) break;
    segments.push(key.slice(start, end));
    position = end;
  }
  if (position < key.length) segments.push(key.slice(position));
  return segments;
}

export function membersOfKey(key: string): Member[] {
  return splitKey(key).map(memberNamed);
}

export function memberNamed(name: string): Member {
  return { name, folded: name.toLowerCase() };
}

/**
 * How a name clashes with its siblings: by differing only in case, or as `page` does with `page.size`. Readers use this
 * so that one member does not take another's values.
 */
export function distinguishedFrom(
  name: string,
  names: readonly string[],
): Pick<Member, 'isExact' | 'sharedWith'> {
  const folded = name.toLowerCase();
  const alike = names.filter((other) => other !== name && other.toLowerCase().startsWith(folded));
  const own = splitKey(folded);
  const sharedWith = alike
    .map((other) => splitKey(other.toLowerCase()))
    .flatMap(
      (segments) =>
        (own.every((segment, index) => segment === segments[index]) && segments[own.length]) || [],
    );
  return {
    isExact: alike.some((other) => other.length === name.length),
    sharedWith: sharedWith.length > 0 ? sharedWith : undefined,
  };
}
