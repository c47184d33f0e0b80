import { foldCase } from './text.js';

/** A letter beyond ASCII, and what it folds to. */
export type CasePair = readonly [from: string, to: string];

const FIRST_BEYOND_ASCII = 0x80;
const LAST_WITH_CASE = 0x1ffff;

let allPairs: CasePair[] | undefined;

/**
 * The letters whose case can decide a comparison with these folded needles. Databases differ in what their
 * `lower` knows, SQLite's being ASCII alone, so each dialect folds those of these that its own would miss.
 */
export function casePairsFor(needles: readonly string[], isOrdering: boolean): CasePair[] {
  const letters = new Set(needles.join(''));
  allPairs ??= findPairs();
  if (!isOrdering) return allPairs.filter(([, to]) => letters.has(to));
  const points = Array.from(letters, pointOf).sort((a, b) => a - b);
  // Folding changes how a letter compares only with those that lie between its two forms.
  return allPairs.filter((pair) => {
    const ends = pair.map(pointOf);
    return firstFrom(points, Math.min(...ends)) <= Math.max(...ends);
  });
}

function findPairs(): CasePair[] {
  const pairs: CasePair[] = [];
  for (let point = FIRST_BEYOND_ASCII; point <= LAST_WITH_CASE; point++) {
    const letter = String.fromCodePoint(point);
    const folded = foldCase(letter);
    if (folded !== letter) pairs.push([letter, folded]);
  }
  return pairs;
}

function pointOf(letter: string): number {
  return letter.codePointAt(0) as number;
}

function firstFrom(sorted: readonly number[], min: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] as number) < min) low = middle + 1;
    else high = middle;
  }
  return sorted[low] ?? Infinity;
}
