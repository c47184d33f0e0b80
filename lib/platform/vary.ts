import type { MvcRequest } from '../core/mvc-request.js';
import { rawResponseOf } from './platform-driver.js';
import { addVary, mergeVary } from './response.service.js';

type HeaderSetter = (name: unknown, value?: string) => unknown;

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const READS_COOKIES: readonly PropertyKey[] = ['cookies', 'signedCookies', 'session'];

export function isHeaderName(name: unknown): name is string {
  return typeof name === 'string' && HEADER_NAME.test(name);
}

/** Like `addVary`, and the names also outlast a later `@Header('Vary')` or a handler that sets its own. */
export function keepVary(response: object, names: readonly string[]): void {
  if (names.length === 0) return;
  addVary(response, names);
  const setters = response as Record<string, HeaderSetter>;
  const method = rawResponseOf(response) === response ? 'setHeader' : 'header';
  const set = (setters[method] as HeaderSetter).bind(response);
  setters[method] = (name, value) =>
    set(name, typeof name === 'string' && name.toLowerCase() === 'vary' ? mergeVary(value, names) : value);
}

/** A view of the request, for a function of the app's, that notes each header which it reads. */
export function watchingHeaders(request: MvcRequest, read: string[]): MvcRequest {
  const headers = new Proxy(request.headers, {
    get(target, name): unknown {
      if (isHeaderName(name)) read.push(name);
      return Reflect.get(target, name);
    },
  });
  return new Proxy(request, {
    get(target, name, view): unknown {
      if (READS_COOKIES.includes(name)) read.push('Cookie');
      // The view is `this` for getters and methods, so `request.get()` and `request.xhr` are noted too.
      return name === 'headers' ? headers : Reflect.get(target, name, view);
    },
  });
}
