import { isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import { addVary, mergeVary, rawResponseOf, setHeader, setsCookie } from '../http/response.js';

type Method = (...args: unknown[]) => unknown;
type HeaderSetter = (name: unknown, value?: string) => unknown;

/** Replaces a header if a cookie is set later on, as session middleware does while the headers are written. */
export function setHeaderWithCookie(response: object, name: string, value: string): void {
  const raw = rawResponseOf(response);
  const methods = raw as unknown as Record<'setHeader' | 'writeHead', Method>;
  const { setHeader: setRawHeader, writeHead } = methods;
  methods.setHeader = (...args) => {
    if (String(args[0]).toLowerCase() === 'set-cookie') setRawHeader.call(raw, name, value);
    return setRawHeader.apply(raw, args);
  };
  // Fastify keeps its headers to itself until this call.
  methods.writeHead = (...args) => {
    if (setsCookie(response)) setHeader(response, name, value);
    return writeHead.apply(raw, args);
  };
}

/** Runs `step` once the status is final, and keeps the response from ending until it is done. */
export function beforeEnd(response: object, step: () => MaybePromise<void>): void {
  const raw = rawResponseOf(response);
  const methods = raw as unknown as Record<'end', Method>;
  const { end } = methods;
  methods.end = (...args) => {
    methods.end = end;
    const waiting = step();
    if (!isPromiseLike(waiting)) return end.apply(raw, args);
    // Meanwhile it has to look sent, or Nest and Fastify might send again. Nothing leaves until it ends.
    if (!raw.headersSent) raw.writeHead(raw.statusCode);
    methods.end = () => raw;
    waiting.then(() => (methods.end = end).apply(raw, args)).catch((error: Error) => raw.destroy(error));
    return raw;
  };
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
