// Relies on each Fastify request holding its route's context, with the route's lists of hooks, under a symbol. It
// also relies on assigned `request.headers` being laid over Node's own.
import type { IncomingHttpHeaders } from 'node:http';
import type { MvcRequest } from '../../core/mvc-request.js';
import { rawRequestOf } from '../http/request-facts.js';
import { relyOn } from './self-check.js';

type HookName = 'onSend' | 'preValidation';
type RouteContext = Record<HookName, object[] | null>;
type RequestClass = new (...args: unknown[]) => MvcRequest & Record<symbol, unknown>;

let contextKey: symbol | undefined;

/** The self-check. It makes a request as Fastify does, and learns the symbol from that. */
export function checkFastifyRequests(app: object): void {
  const Request = bySymbol(app, 'fastify.Request') as RequestClass | undefined;
  const hooks = bySymbol(app, 'fastify.hooks') as Partial<RouteContext> | undefined;
  relyOn(
    Request && hooks?.onSend && hooks.preValidation,
    'Fastify keeping its request class and its lists of hooks',
  );

  const context = {};
  const request = new Request('id', {}, { headers: { sent: 'a' } }, {}, undefined, context);
  contextKey = Object.getOwnPropertySymbols(request).find((key) => request[key] === context);
  relyOn(contextKey, "a Fastify request holding its route's context");
  assignHeaders(request, { assigned: 'b' });
  const { sent, assigned } = request.headers;
  relyOn(sent && assigned, "Fastify laying a request's assigned headers over Node's own");
}

/** The hooks that Fastify runs on the request's route, the app's own included. */
export function routeHooksOf(request: MvcRequest, name: HookName): readonly object[] {
  return contextOf(request)[name] ?? [];
}

/** Fastify's API can only put a route's hook after the app's, or slow every route down, so this edits the list. */
export function runHookFirst(request: MvcRequest, name: HookName, hook: object): void {
  const hooks = routeHooksOf(request, name);
  if (hooks[0] !== hook) contextOf(request)[name] = [hook, ...hooks];
}

/** What hooks have assigned to `request.headers`, or null if they have left it alone. */
export function assignedHeadersOf(request: MvcRequest): IncomingHttpHeaders | null {
  const [shown, sent] = [request.headers, rawRequestOf(request).headers];
  if (shown === sent) return null;
  return Object.fromEntries(Object.entries(shown).filter(([name, value]) => value !== sent[name]));
}

export function assignHeaders(request: MvcRequest, headers: IncomingHttpHeaders | null): void {
  (request as { headers: unknown }).headers = headers;
}

function contextOf(request: MvcRequest): RouteContext {
  return (request as unknown as Record<symbol, RouteContext>)[contextKey as symbol] as RouteContext;
}

/** Looks up the prototype chain, since a plugin's instance inherits from its parent's. */
function bySymbol(owner: object | null, description: string): unknown {
  if (!owner) return undefined;
  const key = Object.getOwnPropertySymbols(owner).find((one) => one.description === description);
  return key ? (owner as Record<symbol, unknown>)[key] : bySymbol(Object.getPrototypeOf(owner), description);
}
