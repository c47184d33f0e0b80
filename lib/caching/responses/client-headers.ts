import { isMarkedPersonal } from '../../core/cache-bypass.js';
import { addVary, headerOf, setHeader, setsCookie } from '../../platform/http/response.js';
import { setHeadersWithCookie } from '../../platform/patches/response-methods.patch.js';
import type { CachePolicy } from '../cache-settings.js';
import type { Exchange } from './exchange.js';
import { listIn } from './stored-response.js';

type Header = readonly [name: string, value: string];

const CREDENTIAL_HEADERS = ['Authorization', 'Cookie'];
const FOR_PROXIES = /^(public|private(=.*)?|s-maxage=.*)$/i;
/** A CDN that finds one of these ignores `Cache-Control`. */
const CDN_HEADERS = ['cdn-cache-control', 'surrogate-control'];

/** Tells browsers and proxies what they may do with a response. `isGood` is false for one that is not to be kept. */
export function addClientHeaders(exchange: Exchange, isGood: boolean, isPrivate = false): void {
  const { request, response, policy, cacheability } = exchange;
  const isKept = isGood && cacheability.isClientCached;
  addVary(response, cacheability.vary);
  // Otherwise a proxy would give a visitor's page to a user, and a browser one user's page to the next.
  if (isKept && !policy.shared) addVary(response, CREDENTIAL_HEADERS);

  const isPersonal = isMarkedPersonal(request);
  const value = isPersonal
    ? 'no-store'
    : String(headerOf(response, 'cache-control') ?? directivesOf(policy, isKept));
  setHeader(response, 'Cache-Control', value);
  if (isPrivate || isPersonal || cacheability.isPrivate || setsCookie(response)) return makePrivate(response);
  // The default lets no proxy reuse the response, so most hits are spared the patch.
  if (value !== 'no-cache' || CDN_HEADERS.some((name) => headerOf(response, name)))
    setHeadersWithCookie(response, privateHeadersOf(response));
}

/** Keeps the response out of proxies and CDNs, and leaves what it tells browsers as it is. */
export function makePrivate(response: object): void {
  for (const [name, value] of privateHeadersOf(response)) setHeader(response, name, value);
}

function directivesOf({ location, duration, staleWhileRevalidate }: CachePolicy, isKept: boolean): string {
  if (!isKept) return location === 'none' ? 'no-store' : 'no-cache';
  const stale =
    staleWhileRevalidate > 0 ? `, stale-while-revalidate=${Math.floor(staleWhileRevalidate)}` : '';
  return `${location === 'any' ? 'public' : 'private'}, max-age=${Math.floor(duration)}${stale}`;
}

function privateHeadersOf(response: object): Header[] {
  const forBrowsers = listIn(headerOf(response, 'cache-control')).filter((one) => !FOR_PROXIES.test(one));
  const headers: Header[] = [['Cache-Control', ['private', ...forBrowsers].join(', ')]];
  for (const name of CDN_HEADERS) if (headerOf(response, name)) headers.push([name, 'no-store']);
  return headers;
}
