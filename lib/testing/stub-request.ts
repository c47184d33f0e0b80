import type { MvcRequest } from '../core/mvc-request.js';
import { fieldsOf, isTextField } from './fields.js';
import { encodeHeaders, withQuery } from './request.encoder.js';
import type { TestFields, TestRequest } from './test-request.js';

/** A request object for a unit test, with no platform behind it. */
export function stubRequest(request: TestRequest): MvcRequest {
  const { route = {}, query, form, body, user, method } = request;
  const url = withQuery('/', request);
  const params = Object.entries(route).filter(([, value]) => value !== undefined);
  return {
    method: method ?? (form === undefined && body === undefined ? 'GET' : 'POST'),
    url,
    originalUrl: url,
    headers: encodeHeaders(request),
    params: Object.fromEntries(params.map(([name, value]) => [name, String(value)])),
    query: parsed(query),
    body: form === undefined ? body : parsed(form),
    user: user ?? undefined,
  };
}

function parsed(fields: TestFields | undefined): Record<string, unknown> {
  const texts = new URLSearchParams(fieldsOf(fields).filter(isTextField));
  const valueOf = (key: string): unknown =>
    texts.getAll(key).length > 1 ? texts.getAll(key) : texts.get(key);
  return Object.fromEntries([...texts.keys()].map((key) => [key, valueOf(key)]));
}
