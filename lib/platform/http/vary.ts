import type { MvcRequest } from '../../core/mvc-request.js';

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const READS_COOKIES: readonly PropertyKey[] = ['cookies', 'signedCookies', 'session'];

export function isHeaderName(name: unknown): name is string {
  return typeof name === 'string' && HEADER_NAME.test(name);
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
