import type { IncomingHttpHeaders } from 'node:http';

/** The platform's own request object, typed as what Express and Fastify have in common. */
export interface MvcRequest {
  readonly method: string;
  readonly url: string;
  readonly originalUrl: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: Readonly<Record<string, string | string[] | undefined>>;
  readonly query: Readonly<Record<string, unknown>>;
  body?: unknown;
  user?: unknown;
  session?: unknown;
}

/** A function of the request. Declared as a method, so that it may name a narrower request type. */
export type RequestCallback<T> = { callback(request: MvcRequest): T }['callback'];

/** An option that is either fixed or worked out for each request. */
export type PerRequest<T> = T | RequestCallback<T | undefined>;

export function valueFor<T extends string>(
  option: PerRequest<T> | undefined,
  request: MvcRequest,
): T | undefined {
  return typeof option === 'function' ? option(request) : option;
}
