import Negotiator from 'negotiator';
import { boundedCache } from './bounded-cache.js';
import type { MvcRequest, RequestCallback } from './mvc-request.js';

/** The part of the module's options that says what an ajax request is. */
export interface AjaxOptions {
  readonly views?: { readonly isAjax?: RequestCallback<boolean> };
}

/** The request headers that the default ajax test reads, for `Vary`. */
export const AJAX_HEADERS = ['X-Requested-With', 'Accept'] as const;

const DATA_TYPE = /^[^;]*[/+](json|xml)\s*(;|$)/i;
const JSON_DIALECT = /application\/[\w.-]{1,127}\+json/gi;
/** Any parameter but the quality. Negotiator would not match `application/json;v=2` to `application/json`. */
const PARAMETER = /;(?!\s*q=)(?:"[^"]*"|[^;,"])*/gi;

const prefersJson = boundedCache(100, (accept) => {
  // Only the first ten JSON types count, because ranking is quadratic and a client can send any number.
  const dialects = accept.match(JSON_DIALECT)?.slice(0, 10) ?? [];
  return (
    (preferredType(accept, ['text/html', 'application/json', ...dialects]) ?? 'text/html') !== 'text/html'
  );
});

/** Whether the caller wants data rather than a page: by `views.isAjax`, or else by `AJAX_HEADERS`. */
export function isAjaxRequest(request: MvcRequest, { views }: AjaxOptions): boolean {
  if (views?.isAjax) return views.isAjax(request) === true;
  const { accept, 'x-requested-with': requestedWith } = request.headers;
  return String(requestedWith).toLowerCase() === 'xmlhttprequest' || prefersJson(accept ?? '');
}

/** Whether a request that is not an ajax one would take a page. No browser posts JSON or XML as it navigates. */
export function acceptsPage({ headers }: MvcRequest): boolean {
  const { accept, 'content-type': sentType = '' } = headers;
  if (DATA_TYPE.test(sentType) && !accept?.includes('text/html')) return false;
  return preferredType(accept, ['text/html']) !== undefined;
}

/**
 * The offered type that an `Accept` header ranks highest: by quality, then by how exactly it is named, then by
 * where. A tie, as under a lone wildcard, goes to the earlier offer. Undefined if it refuses them all.
 */
export function preferredType(accept: string | undefined, offers: readonly string[]): string | undefined {
  if (!accept) return offers[0];
  return new Negotiator({ headers: { accept: accept.replace(PARAMETER, '') } }).mediaType([...offers]);
}
