import type { MvcRequest } from '../core/mvc-request.js';

/** `https://host:port`, unchecked. It follows `X-Forwarded-*` only as far as the app trusts its proxy. */
export function originOf(request: MvcRequest): string {
  const { protocol, host = '' } = request as MvcRequest & { protocol: string; host?: string };
  return `${protocol}://${host}`;
}
