import type { MvcRequest } from '../../core/mvc-request.js';
import { parseHttpDate } from '../../platform/http/http-date.js';
import { headerOf, removeHeaders, setHeader, setStatus, statusOf } from '../../platform/http/response.js';
import { digestOf } from '../../stores/digest.js';

/** A quoted tag may hold commas. Tags without quotes are against the rules, but apps do send them. */
const ENTITY_TAG = /(?:W\/)?"[^"]*"|[^\s,]+/g;
const BODY_HEADERS = [
  'content-type',
  'content-length',
  'content-range',
  'content-encoding',
  'transfer-encoding',
];

/** Weak, because compression may change the bytes afterwards. */
export function entityTagOf(body: Buffer): string {
  return `W/"${digestOf(body).slice(0, 27)}"`;
}

/**
 * Turns a success into a 304 or a 412 where the request's conditions call for one, in the order of RFC 9110,
 * section 13.2.2. If it did, it gives true, and the body must not be sent.
 */
export function applyPreconditions(request: MvcRequest, response: object): boolean {
  if ((request.method !== 'GET' && request.method !== 'HEAD') || statusOf(response) >= 300) return false;
  const hasFailed = isOtherThanExpected(request, response);
  if (!hasFailed && !isHeldByClient(request, response)) return false;
  setStatus(response, hasFailed ? 412 : 304);
  removeHeaders(response, ...BODY_HEADERS);
  if (hasFailed) {
    removeHeaders(response, 'content-disposition');
    setHeader(response, 'Content-Length', 0);
    setHeader(response, 'Cache-Control', 'no-store');
  }
  return true;
}

function isOtherThanExpected({ headers }: MvcRequest, response: object): boolean {
  const { 'if-match': tags, 'if-unmodified-since': since } = headers;
  if (tags === undefined) return since !== undefined && lastModifiedOf(response) > parseHttpDate(since);
  // `sendFile` and its kin give weak tags and accept them here, and a download that worked uncached must still resume.
  const allowsWeak = headerOf(response, 'accept-ranges') === 'bytes';
  return !matches(tags, response, allowsWeak);
}

function isHeldByClient({ headers }: MvcRequest, response: object): boolean {
  const { 'if-none-match': tags, 'if-modified-since': since } = headers;
  if (tags !== undefined) return matches(tags, response, true);
  return since !== undefined && lastModifiedOf(response) <= parseHttpDate(since);
}

function matches(tags: string, response: object, allowsWeak: boolean): boolean {
  if (tags.trim() === '*') return true;
  const own = String(headerOf(response, 'etag') ?? '');
  const listed: readonly string[] = tags.match(ENTITY_TAG) ?? [];
  if (!allowsWeak) return !own.startsWith('W/') && listed.includes(own);
  return own !== '' && listed.some((tag) => opaque(tag) === opaque(own));
}

function opaque(tag: string): string {
  return tag.replace(/^W\//, '');
}

/** NaN if there is none, which makes every comparison false. An app may have written it in any format. */
function lastModifiedOf(response: object): number {
  const text = String(headerOf(response, 'last-modified'));
  return Math.floor((parseHttpDate(text) || Date.parse(text)) / 1000) * 1000;
}
