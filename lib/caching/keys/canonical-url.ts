import { unescape } from 'node:querystring';
import { type QueryKeyTest, rootOf } from './query-keys.js';

/** Parsers drop the pairs after this many, so beyond it their order decides what the action sees. */
const PARSED_PAIRS = 1_000;

/** Gives the function that writes a URL for the key: its path as sent, then the query pairs that matter, sorted. */
export function urlCanonicalizer(matters: QueryKeyTest): (url: string) => string {
  return (url) => {
    const start = url.indexOf('?') + 1;
    // Parsers disagree on what follows a `#`.
    if (start === 0 || url.includes('#')) return url;
    const pairs = url.slice(start).split('&');
    if (pairs.length > PARSED_PAIRS) return url;
    const kept = pairs
      .flatMap((pair) => {
        const key = unescape(pair.split('=', 1).join().replaceAll('+', ' '));
        return pair !== '' && matters(key) ? [{ pair, root: rootOf(key) }] : [];
      })
      // The sort is stable, so pairs that may bind to one value, such as `s=1&S[]=2`, keep their order.
      .sort((a, b) => (a.root < b.root ? -1 : Number(a.root > b.root)));
    const path = url.slice(0, start - 1);
    return kept.length > 0 ? `${path}?${kept.map(({ pair }) => pair).join('&')}` : path;
  };
}
