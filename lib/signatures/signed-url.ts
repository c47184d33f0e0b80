import { quote } from '../core/invalid-input.js';
import { type MvcRequest, type PerRequest, valueFor } from '../core/mvc-request.js';
import { originOf } from '../platform/http/request-facts.js';
import { SignatureException } from './signature.exception.js';

const PUBLIC_URL = /^(https?):\/\/([\w.-]+|\[[\da-f:.]+\])(?::(\d{1,5}))?((?:\/[^/?#\s]+)*)\/?$/i;
const DEFAULT_PORTS: Record<string, string> = { http: '80', https: '443' };

/** The URL that the client must have signed: its base string URI (RFC 5849, 3.4.1.2). */
export function signedUrlOf(request: MvcRequest, publicUrl: PerRequest<string> | undefined): string {
  const target = request.originalUrl;
  // Query parsers disagree on a `#`, so what follows one could be read without having been signed.
  if (!target.startsWith('/') || target.includes('#')) {
    throw new SignatureException('parameter_rejected', 'The request target must be a path and a query');
  }
  const given = valueFor(publicUrl, request);
  const base = given ?? originOf(request);
  const parsed = parsePublicUrl(base);
  // With a path in its Host header, a request signed for /admin/orders would verify at /orders.
  if (!parsed || (given === undefined && parsed.prefix !== '')) {
    throw new SignatureException('parameter_rejected', `${quote(base)} is not a valid origin`);
  }
  return parsed.origin + parsed.prefix + target.split('?', 1)[0];
}

/** The origin in lower case without a default port, and the path without a last slash. */
export function parsePublicUrl(url: string): { origin: string; prefix: string } | undefined {
  const [, scheme, host, port, prefix = ''] = PUBLIC_URL.exec(url) ?? [];
  if (!scheme) return undefined;
  const suffix = port === undefined || port === DEFAULT_PORTS[scheme.toLowerCase()] ? '' : `:${port}`;
  return { origin: `${scheme}://${host}${suffix}`.toLowerCase(), prefix };
}
