const FIRST_SURROGATE = 0xd800;

/**
 * Lower case, one letter at a time, as databases do it. JavaScript alone would turn `İ` into two characters,
 * and `Σ` into either of two letters by its place in the word.
 */
export function foldCase(text: string): string {
  const lower = text.toLowerCase();
  if (lower.length === text.length && !lower.includes('ς')) return lower;
  return text.replaceAll('İ', 'i').toLowerCase().replaceAll('ς', 'σ');
}

/** Orders by code point, as a binary collation does. `<` orders UTF-16 units, which differs past U+D7FF. */
export function compareCodePoints(left: string, right: string): number {
  const length = Math.min(left.length, right.length);
  for (let index = 0; index < length; index++) {
    const a = left.charCodeAt(index);
    const b = right.charCodeAt(index);
    if (a === b) continue;
    if (a < FIRST_SURROGATE || b < FIRST_SURROGATE) return a - b;
    return (left.codePointAt(index) ?? a) - (right.codePointAt(index) ?? b);
  }
  return left.length - right.length;
}
