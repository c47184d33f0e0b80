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

const prefersJson = boundedCache(100, (accept) => {
  const plain = accept.replace(JSON_DIALECT, 'application/json');
  return preferredType(plain, ['text/html', 'application/json']) === 'application/json';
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
  const ranges = accept
    .toLowerCase()
    .split(',')
    .map((range, position) => {
      const [type = '', ...parameters] = range.split(';').map((part) => part.trim());
      const quality = parameters.find((parameter) => parameter.startsWith('q='))?.slice(2) ?? 1;
      return { type, quality: Number(quality), position };
    });
  const ranked = offers.flatMap((offer) => {
    const patterns = [offer, offer.replace(/\/.*/, '/*'), '*/*'];
    const vagueness = patterns.findIndex((pattern) => ranges.some(({ type }) => type === pattern));
    const range = ranges.find(({ type }) => type === patterns[vagueness]);
    return range && range.quality > 0 ? [{ ...range, offer, vagueness }] : [];
  });
  return ranked.sort(
    (a, b) => b.quality - a.quality || a.vagueness - b.vagueness || a.position - b.position,
  )[0]?.offer;
}
