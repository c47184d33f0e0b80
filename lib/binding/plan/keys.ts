import type { Member } from './type-plan.js';

const [DOT, OPEN] = [0x2e, 0x5b];

/**
 * `a.b[0][c]` gives `a`, `b`, `0` and `c`. A bracket runs to its first `]`, and empty ones vanish.
 * A key that breaks these rules, such as `a[b`, is one segment, which no model declares.
 */
export function splitKey(key: string): string[] {
  const segments: string[] = [];
  let position = 0;
  while (position < key.length) {
    const opener = key.charCodeAt(position);
    if (opener === OPEN) {
      const close = key.indexOf(']', position);
      if (close < 0) return [key];
      if (close > position + 1) segments.push(key.slice(position + 1, close));
      position = close + 1;
      continue;
    }
    if (position > 0 && opener !== DOT) return [key];
    const start = position > 0 ? position + 1 : 0;
    position = start;
    while (position < key.length && key.charCodeAt(position) !== DOT && key.charCodeAt(position) !== OPEN)
      position++;
    if (position === start) return [key];
    segments.push(key.slice(start, position));
  }
  return segments;
}

export function membersOfKey(key: string): Member[] {
  return splitKey(key).map(memberNamed);
}

export function memberNamed(name: string): Member {
  return { name, folded: name.toLowerCase() };
}
