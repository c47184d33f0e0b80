import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';

export function sessionOf(request: MvcRequest, place: string): Record<string, unknown> {
  if (typeof request.session === 'object' && request.session !== null) {
    return request.session as Record<string, unknown>;
  }
  throw new MvcConfigurationError(
    place,
    'it binds from the session, but the request has none. Add express-session or @fastify/session.',
  );
}
