import { Inject, Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { CacheBypass, markPersonal } from '../../core/cache-bypass.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { MVC_OPTIONS } from '../../core/tokens.js';
import { rawResponseOf, setHeader } from '../../platform/http/response.js';
import { keepResponses, responseOf } from '../../platform/nest/response-lookup.js';
import { TempDataCookie } from './temp-data.cookie.js';
import { LIFETIME_SECONDS, type StoredTempData, type TempData } from './temp-data.js';

/** Temp data for a template, which tells afterwards whether the template read any of it. */
export interface TempDataOffer {
  readonly values: TempData;
  wasRead: boolean;
}

const SESSION_KEY = 'mvcTempData';

/** What this request has used up. The rest of the request still sees it. */
const takenSlot = new RequestSlot<TempData>('temp-data');

/** Carries values from a redirect to the first page or handler of the same browser that reads them. */
@Injectable()
export class TempDataService {
  private readonly cookie: TempDataCookie | undefined;

  constructor(
    @Inject(MVC_OPTIONS) { views }: { views?: { tempDataSecret?: string } },
    bypass: CacheBypass,
    adapterHost: HttpAdapterHost,
  ) {
    this.cookie = views?.tempDataSecret ? new TempDataCookie(views.tempDataSecret) : undefined;
    if (this.cookie) keepResponses(adapterHost, (request) => TempDataCookie.isIn(request));
    // A hit would answer with a page that was rendered without the notice.
    bypass.when((request) => this.unread(request) !== undefined);
  }

  /** Adds to what is still unread, so that a chain of redirects loses nothing. */
  save(values: TempData, request: MvcRequest, response: object): void {
    const own = JSON.parse(JSON.stringify(values)) as TempData;
    if (Object.keys(own).length === 0) return;
    markPersonal(request);
    const expires = Date.now() + LIFETIME_SECONDS * 1000;
    const stored: StoredTempData = { values: { ...this.unread(request), ...own }, expires };
    const session = sessionOf(request);
    if (session) return void (session[SESSION_KEY] = stored);
    if (!this.cookie) {
      throw new MvcConfigurationError(
        'tempData',
        'this request has no session to keep it in. Set views.tempDataSecret to keep it in a signed cookie, ' +
          'or add express-session or @fastify/session.',
      );
    }
    // Older values give way, rather than fail an action whose own would fit.
    if (this.cookie.write(stored, request, response)) return;
    if (this.cookie.write({ values: own, expires }, request, response)) return;
    throw new MvcConfigurationError(
      'tempData',
      `its ${Buffer.byteLength(JSON.stringify(own))} bytes of JSON are too large for a cookie, which holds ` +
        'about 2,900. Pass less, or add a session.',
    );
  }

  /** Gives the values and uses them up, so that no later request sees them. */
  take(request: MvcRequest, response = responseOf(request)): TempData {
    const values = takenSlot.get(request) ?? this.unread(request);
    if (!values) return {};
    markPersonal(request);
    const session = sessionOf(request);
    // Not `delete`, which @fastify/secure-session does not notice.
    if (session?.[SESSION_KEY] && !takenSlot.get(request)) session[SESSION_KEY] = undefined;
    if (response && !rawResponseOf(response).headersSent) {
      // Neither a proxy nor the Back button is to show it again.
      setHeader(response, 'Cache-Control', 'no-store');
      if (TempDataCookie.isIn(request)) this.cookie?.clear(request, response);
    }
    return takenSlot.set(request, values);
  }

  /** Uses nothing up, because a page that does not show a notice must leave it for one that does. */
  offer(request: MvcRequest | undefined): TempDataOffer {
    const offer: TempDataOffer = { values: {}, wasRead: false };
    const values = request && (takenSlot.get(request) ?? this.unread(request));
    for (const [name, value] of Object.entries(values ?? {})) {
      const get = (): unknown => {
        offer.wasRead = true;
        return value;
      };
      Object.defineProperty(offer.values, name, { enumerable: true, get });
    }
    return offer;
  }

  /** From both places, as a redirect that ends the session, such as signing out, has to use the cookie. */
  private unread(request: MvcRequest): TempData | undefined {
    const inSession = sessionOf(request)?.[SESSION_KEY] as StoredTempData | undefined;
    const inCookie = TempDataCookie.isIn(request) ? this.cookie?.read(request) : undefined;
    if ((!inSession && !inCookie) || takenSlot.get(request)) return undefined;
    const fresh = [inCookie, inSession].filter((stored) => stored && stored.expires > Date.now());
    return fresh.length > 0 ? { ...fresh[0]?.values, ...fresh[1]?.values } : undefined;
  }
}

function sessionOf({ session }: MvcRequest): Record<string, unknown> | undefined {
  return typeof session === 'object' && session !== null ? (session as Record<string, unknown>) : undefined;
}
