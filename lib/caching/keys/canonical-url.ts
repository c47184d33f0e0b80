import { unescape } from 'node:querystring';

/** Parsers drop the pairs after this many, so beyond it their order decides what the action sees. */
const PARSED_PAIRS = 1_000;

/** Gives the function that writes a URL for the key: its path as sent, then the query pairs that matter, sorted. */
export function urlCanonicalizer(varyByQuery: readonly string[]): (url: string) => string {
  const wanted = varyByQuery.includes('*') ? undefined : new Set(varyByQuery.map(rootOf));
  return (url) => {
    const start = url.indexOf('?') + 1;
    // Parsers disagree on what follows a `#`.
    if (start === 0 || url.includes('#')) return url;
    const pairs = url.slice(start).split('&');
    if (pairs.length > PARSED_PAIRS) return url;
    const kept = pairs
      .map((pair) => ({ pair, root: rootOf(unescape(pair.split('=', 1).join().replaceAll('+', ' '))) }))
      .filter(({ pair, root }) => pair !== '' && (wanted?.has(root) ?? true))
      // The sort is stable, so pairs that may bind to one value, such as `s=1&S[]=2`, keep their order.
      .sort((a, b) => (a.root < b.root ? -1 : Number(a.root > b.root)));
    const path = url.slice(0, start - 1);
    return kept.length > 0 ? `${path}?${kept.map(({ pair }) => pair).join('&')}` : path;
  };
}

/** `filter` for `Filter[0].name`. */
function rootOf(key: string): string {
  return /[^.[\]]+/.exec(key)?.[0].toLowerCase() ?? '';
}
