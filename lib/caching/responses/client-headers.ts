import { addVary, headerOf, setHeader, setsCookie } from '../../platform/http/response.js';
import { setHeaderWithCookie } from '../../platform/patches/response-methods.patch.js';
import type { CachePolicy } from '../cache-settings.js';
import type { Visit } from '../keys/request-keyer.js';
import { listIn } from './stored-response.js';

const CREDENTIAL_HEADERS = ['Authorization', 'Cookie'];
const FOR_PROXIES = /^(public|private|s-maxage=.*)$/i;

/** Tells browsers and proxies what they may do with a response. `isGood` is false for one that is not to be kept. */
export function addClientHeaders(response: object, policy: CachePolicy, visit: Visit, isGood: boolean): void {
  const isKept = isGood && visit.isClientCached;
  if (visit.vary.length > 0) addVary(response, visit.vary);
  // Otherwise a proxy would give a visitor's page to a user, and a browser one user's page to the next.
  if (isKept && !policy.shared) addVary(response, CREDENTIAL_HEADERS);

  const value = String(headerOf(response, 'cache-control') ?? directivesOf(policy, isKept));
  const isPrivate = visit.isPrivate || setsCookie(response);
  setHeader(response, 'Cache-Control', isPrivate ? privateFormOf(value) : value);
  if (!isPrivate && value.includes('public'))
    setHeaderWithCookie(response, 'Cache-Control', privateFormOf(value));
}

function directivesOf({ location, duration, staleWhileRevalidate }: CachePolicy, isKept: boolean): string {
  if (!isKept) return location === 'none' ? 'no-store' : 'no-cache';
  const stale =
    staleWhileRevalidate > 0 ? `, stale-while-revalidate=${Math.floor(staleWhileRevalidate)}` : '';
  return `${location === 'any' ? 'public' : 'private'}, max-age=${Math.floor(duration)}${stale}`;
}

function privateFormOf(value: string): string {
  return ['private', ...listIn(value).filter((directive) => !FOR_PROXIES.test(directive))].join(', ');
}
