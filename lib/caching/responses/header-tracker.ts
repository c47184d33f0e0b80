import type { OutgoingHttpHeaders } from 'node:http';
import { arrivalOf } from '../../platform/http/request-facts.js';
import { headerOf, headersOf } from '../../platform/http/response.js';
import { onSetHeader } from '../../platform/patches/response-methods.patch.js';
import type { Exchange } from './exchange.js';
import { changedHeaders, describesBody, listIn, type ResponseHead } from './stored-response.js';

/** CORS and compression middleware put these in `Vary` for work that they do again on every hit. */
const REDONE_BY_MIDDLEWARE = /^(origin|accept-encoding)$/;
/** Nest and the results set these as they send a value, besides the headers that describe the body. */
const SET_WHILE_SENDING = /^(vary|location|content-disposition|cache-control)$/;

/**
 * Whether the response's `Cache-Control` keeps it out of the store. What middleware set before the route is meant
 * for clients, and does not count unless the action has set the header too.
 */
export function forbidsStoring(exchange: Exchange, isSetAgain = false): boolean {
  const { request, response, cacheability, declaredHeaders } = exchange;
  const control = headerOf(response, 'cache-control');
  if (control === undefined) return false;
  const isOwn =
    isSetAgain || declaredHeaders.has('cache-control') || control !== arrivalOf(request).cacheControl;
  return isOwn && (cacheability.isOwnEntry ? /no-store/i : /no-store|private/i).test(String(control));
}

/** Tells apart the headers of middleware, of the action and of the app's interceptors while a response is made. */
export class HeaderTracker {
  private readonly before: OutgoingHttpHeaders;
  private readonly setAgain = new Set<string>();
  private afterHandler?: OutgoingHttpHeaders;
  private afterInterceptors?: OutgoingHttpHeaders;

  constructor(
    private readonly exchange: Exchange,
    private readonly action: { readonly isAnsweredByNest: boolean; readonly hasInterceptors: boolean },
  ) {
    const { request, response } = exchange;
    const { cacheControl, vary } = arrivalOf(request);
    this.before = headersOf(response);
    // Comparing values would miss a handler that sets the same as middleware did.
    if (cacheControl ?? vary) onSetHeader(response, (name) => this.setAgain.add(name));
  }

  noteHandlerFinished(): void {
    this.afterHandler ??= headersOf(this.exchange.response);
    if (!this.action.hasInterceptors) this.afterInterceptors = this.afterHandler;
  }

  noteInterceptorsFinished(): void {
    this.afterInterceptors ??= headersOf(this.exchange.response);
  }

  /** Whether the headers as they are now keep the response out of the store. */
  forbidsStoring(): boolean {
    const { response } = this.exchange;
    return (
      forbidsStoring(this.exchange, this.setAgain.has('cache-control')) ||
      listIn(headerOf(response, 'vary')).includes('*') ||
      String(headerOf(response, 'content-type')).startsWith('text/event-stream') ||
      this.cannotBeRepeated()
    );
  }

  /** The request headers by which the store must tell such responses apart, in lower case. */
  varyOf(headers: OutgoingHttpHeaders): string[] {
    const { request, declaredHeaders, cacheability } = this.exchange;
    const isOwn = declaredHeaders.has('vary') || this.setAgain.has('vary');
    const redone = isOwn
      ? []
      : namesIn(arrivalOf(request).vary).filter((name) => REDONE_BY_MIDDLEWARE.test(name));
    return [
      ...namesIn(headers.vary).filter((name) => !redone.includes(name)),
      ...namesIn(cacheability.versionHeaders),
      ...(headers['content-encoding'] ? ['accept-encoding'] : []),
    ];
  }

  /**
   * The headers to store. One that an interceptor set may be for this caller alone, such as a renewed token, so a
   * hit must get it from the interceptor again. Its value is stored only where no known caller's could reach another.
   */
  storedHeadersOf(headers: OutgoingHttpHeaders): Pick<ResponseHead, 'headers' | 'interceptorHeaders'> {
    const changed = changedHeaders(this.before, headers);
    const { afterHandler, afterInterceptors = headers } = this;
    const interceptorHeaders = changedHeaders(afterHandler ?? afterInterceptors, afterInterceptors)
      .filter(([name, value]) => value !== null && name in headers && name !== 'vary' && !describesBody(name))
      .map(([name]) => name);
    // Even an empty list tells a hit to wait for the interceptors, as this handler with `@Res()` happened to.
    const { isAnsweredByNest, hasInterceptors } = this.action;
    const isSentAfterThem = !isAnsweredByNest && hasInterceptors && this.afterInterceptors !== undefined;
    if (interceptorHeaders.length === 0 && !isSentAfterThem) return { headers: changed };
    const { isOwnEntry, isAnonymous } = this.exchange.cacheability;
    const keepsValues = isOwnEntry || isAnonymous;
    return {
      headers: changed.filter(([name]) => keepsValues || !interceptorHeaders.includes(name)),
      interceptorHeaders,
    };
  }

  /** Whether something after the handler did what a hit could neither do again nor safely replay. */
  private cannotBeRepeated(): boolean {
    const { afterHandler, afterInterceptors } = this;
    const { response, cacheability } = this.exchange;
    if (!afterHandler || !this.action.isAnsweredByNest) return false;
    // An interceptor is sending the response itself, and on a hit it would send its `{}`.
    if (!afterInterceptors) return true;
    // On a hit the handler's part would not be there for the interceptor to add to.
    const isExtended = changedHeaders(this.before, afterHandler).some(([name, value]) => {
      const last = String(afterInterceptors[name]);
      return name !== 'vary' && !describesBody(name) && last.startsWith(`${String(value)},`);
    });
    if (isExtended) return true;
    if (cacheability.isOwnEntry || cacheability.isAnonymous) return false;
    // A wrapper of Express's `json`, or Fastify's `preSerialization` hook, may have set a header for this caller.
    return changedHeaders(afterInterceptors, headersOf(response)).some(
      ([name, value]) => value !== null && !describesBody(name) && !SET_WHILE_SENDING.test(name),
    );
  }
}

function namesIn(vary: unknown): string[] {
  return listIn(vary).map((name) => name.toLowerCase());
}
