// Relies on Nest registering routes, mounting parsers and answering through these methods of one app's adapter.
import type { AbstractHttpAdapter } from '@nestjs/core';
import type { RouteHandler } from '../http/route.js';
import type { Method } from './replace-method.js';
import { relyOn } from './self-check.js';

export type ReplyMethod = 'reply' | 'render' | 'redirect';

/** Registers a route with the adapter's own method. */
export type Register = (verb: string, path: string, handler: RouteHandler) => void;

const VERBS = (
  'get post put delete patch all options head search query ' +
  'propfind proppatch mkcol copy move lock unlock'
).split(' ');

/** Offers each new route to `take`. If that returns true, it has taken on the route's registration. */
export function interceptRoutes(
  adapter: AbstractHttpAdapter,
  take: (verb: string, path: string, handler: RouteHandler) => boolean,
): Register {
  const originals = new Map<string, Method>();
  // Older adapters lack some of the verbs.
  for (const verb of VERBS.filter((one) => one in adapter)) {
    wrap(adapter, verb, (original) => {
      originals.set(verb, original);
      return (...args) => {
        const [path, handler] = args as [string, RouteHandler];
        return typeof handler === 'function' && take(verb, path, handler) ? undefined : original(...args);
      };
    });
  }
  return (verb, path, handler) => void originals.get(verb)?.(path, handler);
}

/** Asks `answerFor` before each of Nest's replies. If that gives a function, the function answers instead. */
export function interceptReplies(
  adapter: AbstractHttpAdapter,
  answerFor: (method: ReplyMethod, response: object, value?: unknown, status?: number) => Method | undefined,
): void {
  wrap(adapter, 'reply', (reply) => (response, body, status) => {
    const answer = answerFor('reply', response as object, body, status as number | undefined);
    return answer ? answer() : reply(response, body, status);
  });
  wrap(adapter, 'render', (render) => (response, view, model) => {
    const answer = answerFor('render', response as object, model);
    return answer ? answer() : render(response, view, model);
  });
  wrap(adapter, 'redirect', (redirect) => (response, status, url) => {
    const answer = answerFor('redirect', response as object);
    return answer ? answer() : redirect(response, status, url);
  });
}

/** Nest reveals an app's `rawBody` option only as it has the adapter mount its parsers. */
export function onRawBodyOption(adapter: AbstractHttpAdapter, use: (isOn: boolean) => void): void {
  wrap(adapter, 'registerParserMiddleware', (original) => (...args) => {
    use(args[1] === true);
    return original(...args);
  });
}

function wrap(adapter: AbstractHttpAdapter, name: string, wrapperOf: (original: Method) => Method): void {
  const methods = adapter as unknown as Record<string, Method | undefined>;
  const original = methods[name];
  relyOn(typeof original === 'function', `Nest's HTTP adapter having a ${name} method`);
  methods[name] = wrapperOf(original.bind(adapter));
}
