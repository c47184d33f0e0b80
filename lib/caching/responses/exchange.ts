import type { MvcRequest } from '../../core/mvc-request.js';
import { headerOf, removeHeaders, setHeader } from '../../platform/http/response.js';
import type { CachePolicy } from '../cache-settings.js';
import type { Cacheability } from '../keys/request-keyer.js';
import type { Holes } from './holes.js';
import type { StoredHole } from './stored-response.js';
import { entityTagOf } from './preconditions.js';

/** One request to a cached action, and its response. */
export interface Exchange {
  readonly request: MvcRequest;
  readonly response: object;
  readonly policy: CachePolicy;
  /** The names in the action's `@Header` decorators, in lower case. */
  readonly declaredHeaders: ReadonlySet<string>;
  readonly cacheability: Cacheability;
  /** Undefined if the action declares none. */
  readonly holes: Holes | undefined;
}

/** The body with this request's values in its holes. The headers are changed to describe it. */
export function fillHoles(
  { request, response, holes }: Exchange,
  body: Buffer,
  at: readonly StoredHole[],
): Buffer {
  if (!holes) return body;
  removeHeaders(response, 'etag', 'last-modified', 'content-length');
  // Express drops the body of a HEAD response before it is captured.
  if (request.method === 'HEAD' && body.length === 0) return body;
  const filled = holes.fill(body, at, String(headerOf(response, 'content-type')));
  setHeader(response, 'ETag', entityTagOf(filled));
  if (!headerOf(response, 'transfer-encoding')) setHeader(response, 'Content-Length', filled.length);
  return filled;
}
