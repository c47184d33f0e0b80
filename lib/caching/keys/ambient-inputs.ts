import { boundArgumentsOf } from '../../binding/arguments/binding.planner.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import type { NestInput } from '../../platform/nest/nest-inputs.js';

/** Something outside the URL that an argument of the action came from. */
export interface AmbientInput {
  readonly source: string;
  /** Undefined for the whole source. */
  readonly name: string | undefined;
  readonly value: unknown;
}

/** Left out of the key of `@Headers()`, since they differ between requests for the same thing. */
const INCIDENTAL_HEADER = /^(connection|host|if-none-match|if-modified-since)$/;

/** The header, cookie, session and provided values that the action's arguments came from. */
export function ambientInputsOf(request: MvcRequest, nestInputs: readonly NestInput[]): AmbientInput[] {
  const bound: AmbientInput[] = boundArgumentsOf(request)?.ambientValues() ?? [];
  return bound.concat(nestInputs.map((input) => ({ ...input, value: valueOf(input, request) })));
}

/** The request header by which a proxy could tell this input's values apart, if there is one. */
export function headerBehind({ source, name }: AmbientInput): string | undefined {
  if (source === 'header') return name;
  return source === 'cookie' || source === 'session' ? 'Cookie' : undefined;
}

/** Whether a response that depends on it is unfit for a proxy to keep. */
export function isPersonal({ source, name, value }: AmbientInput): boolean {
  if (source === 'option') return value !== 'UTC';
  return source !== 'header' || name === undefined;
}

function valueOf({ source, name }: NestInput, request: MvcRequest): unknown {
  const { headers } = request;
  switch (source) {
    case 'header':
      if (name) return headers[name.toLowerCase()];
      return Object.entries(headers).filter(([key]) => !INCIDENTAL_HEADER.test(key));
    case 'cookie':
      if (!name) return headers.cookie;
      return headers.cookie?.split(';').filter((pair) => pair.split('=', 1).join().trim() === name);
    case 'session':
      return sessionValue(request.session);
    case 'ip':
      return (request as { ip?: string }).ip;
  }
}

/** What a session holds, in a form that can be written as JSON. */
export function sessionValue(session: unknown): unknown {
  const fields = (session ?? {}) as Record<string, unknown> & { data?: () => unknown };
  // `cookie` holds an expiry that moves with each request. @fastify/secure-session shows its values by `data()`.
  const { cookie, ...values } = fields;
  return [fields.id ?? fields.sessionId, typeof fields.data === 'function' ? fields.data() : values];
}
