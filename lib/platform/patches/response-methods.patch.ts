// Relies on the methods of a response being replaceable on the instance, as `compression` and `express-session` do
// too, and on Node sending every head through `writeHead` and every header through `setHeader`.
// `checkResponseMethods` checks the last two.
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { isPromiseLike, type MaybePromise } from '../../core/maybe-promise.js';
import { addVary, mergeVary, rawResponseOf, setHeader, setsCookie } from '../http/response.js';
import { type Method, replaceMethod } from './replace-method.js';
import { relyOn } from './self-check.js';

type Methods = Record<'setHeader' | 'header' | 'writeHead' | 'flushHeaders' | 'write' | 'end', Method>;

/** The self-check. It sends two responses that have no connection, and notes which methods Node calls. */
export function checkResponseMethods(): void {
  const reaches = (name: keyof Methods, send: (response: ServerResponse) => void): boolean => {
    const response = new ServerResponse(new IncomingMessage(new Socket())).setHeader('a', '1');
    let isReached = false;
    runBefore(response, name, () => (isReached = true));
    send(response);
    return isReached;
  };
  relyOn(
    reaches('writeHead', (response) => response.end()) &&
      reaches('setHeader', (response) => response.writeHead(200, { b: '2' })),
    "Node sending a response's head through its writeHead and setHeader methods",
  );
}

/** Calls `listener` with the lower-case name of each header that is set from now on, even to the value that it has. */
export function onSetHeader(response: object, listener: (name: string) => void): void {
  const raw = rawResponseOf(response);
  const notify = (name: unknown): void => listener(String(name).toLowerCase());
  runBefore(raw, 'setHeader', notify);
  if (raw !== response) runBefore(response, 'header', notify);
}

/** Replaces headers if a cookie is set later on, as session middleware does while the head is written. */
export function setHeadersWithCookie(
  response: object,
  headers: readonly (readonly [string, string])[],
): void {
  const raw = rawResponseOf(response);
  const replace = (): void => {
    for (const [name, value] of headers) {
      raw.setHeader(name, value);
      // Fastify keeps headers of its own, and lays them over Node's.
      setHeader(response, name, value);
    }
  };
  runBefore(raw, 'setHeader', (name) => String(name).toLowerCase() === 'set-cookie' && replace());
  runBefore(raw, 'writeHead', () => setsCookie(response) && replace());
}

/**
 * Runs `step` when the response ends, and keeps it from the client until the step is done. For a streamed response
 * it also runs before the first chunk, because a client that knows the length does not wait for the end.
 */
export function beforeSending(response: object, step: (isEnd: boolean) => MaybePromise<void>): void {
  const raw = rawResponseOf(response);
  const sendHead = 'stream' in raw ? holdHttp2Head(raw) : () => undefined;
  const { end } = raw as unknown as Methods;
  let state: 'unsent' | 'streaming' | 'waiting' | 'ended' = 'unsent';

  const beginStream = (): void => {
    if (state !== 'unsent') return;
    state = 'streaming';
    const waiting = step(false);
    sendHead();
    if (!isPromiseLike(waiting)) return;
    raw.cork();
    void waiting.then(() => state === 'ended' || raw.uncork());
  };
  runBefore(raw, 'write', beginStream);
  runBefore(raw, 'flushHeaders', beginStream);

  replaceMethod(raw, 'end', (...args) => {
    const finish = (): unknown => {
      state = 'ended';
      sendHead();
      return end.apply(raw, args);
    };
    if (state === 'waiting') return raw;
    const waiting = state === 'ended' ? undefined : step(true);
    if (!isPromiseLike(waiting)) return finish();
    state = 'waiting';
    // Meanwhile it has to look sent, or Nest and Fastify might send again. The head does not leave before the body.
    if (!raw.headersSent) raw.writeHead(raw.statusCode);
    waiting.then(finish).catch((error: Error) => raw.destroy(error));
    return raw;
  });
}

/**
 * Over HTTP/2 `writeHead` sends at once, and for a 204 or a redirect that is all the client waits for. This holds
 * the head back, as HTTP/1 does, and gives the function that sends it.
 */
function holdHttp2Head(raw: ServerResponse): () => void {
  const { writeHead } = raw as unknown as Methods;
  let isHolding = true;
  let held: unknown[] | undefined;
  replaceMethod(raw, 'writeHead', (...args) => {
    if (!isHolding) return writeHead.apply(raw, args);
    held = args;
    raw.statusCode = args[0] as number;
    return Object.defineProperty(raw, 'headersSent', { value: true, configurable: true });
  });
  return () => {
    if (!isHolding) return;
    isHolding = false;
    Reflect.deleteProperty(raw, 'headersSent');
    if (held) writeHead.apply(raw, held);
  };
}

/** Like `addVary`, and the names also outlast a later `@Header('Vary')` or a handler that sets its own. */
export function keepVary(response: object, names: readonly string[]): void {
  if (names.length === 0) return;
  addVary(response, names);
  const method = rawResponseOf(response) === response ? 'setHeader' : 'header';
  const set = (response as Methods)[method].bind(response);
  replaceMethod(response, method, (name, value) => {
    const isVary = typeof name === 'string' && name.toLowerCase() === 'vary';
    return set(name, isVary ? mergeVary(value as string | undefined, names) : value);
  });
}

function runBefore(owner: object, name: keyof Methods, listener: Method): void {
  const original = (owner as Methods)[name];
  replaceMethod(owner, name, (...args) => {
    listener(...args);
    return original.apply(owner, args);
  });
}
