import { quote } from '../core/invalid-input.js';
import type { Limits } from '../core/limits.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { FormEntry } from '../platform/body/form-entry.js';
import type { RequestBody } from '../platform/body/request-body.js';
import { parseQuery } from '../platform/body/url-encoded.parser.js';
import { announcesBody } from '../platform/http/request-facts.js';
import { type Parameter, parseAuthorizationHeader } from './authorization-header.parser.js';
import type { SentParameters } from './protocol-parameters.js';
import { SignatureException } from './signature.exception.js';

/** Uses binding's own parsers, so that the values that are verified are the values that are bound. */
export async function sentParametersOf(
  request: MvcRequest,
  body: RequestBody,
  limits: Limits,
): Promise<SentParameters> {
  // We never read the body of a GET or HEAD, but Express's parsers do, and would hand it to `@Body()` unsigned.
  if (body.kind === 'none' && announcesBody(request)) {
    throw new SignatureException(
      'parameter_rejected',
      `A signed ${request.method} request cannot have a body`,
    );
  }
  const header = parseAuthorizationHeader(request.headers.authorization);
  const query = parseQuery(request.originalUrl, limits).map(asParameter);
  const content = body.kind === 'form' ? await body.content() : undefined;
  return { header, query, form: content?.kind === 'form' ? content.entries.map(asParameter) : [] };
}

function asParameter([name, value]: FormEntry): Parameter {
  if (typeof value === 'string') return [name, value];
  throw new SignatureException(
    'parameter_rejected',
    `${quote(name)} is not valid text, so it cannot be signed`,
  );
}
