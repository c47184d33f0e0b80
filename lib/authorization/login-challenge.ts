import { HttpException, HttpStatus, UnauthorizedException } from '@nestjs/common';
import { type MvcRequest, type PerRequest, valueFor } from '../core/mvc-request.js';
import { acceptsPage, type AjaxOptions, isAjaxRequest } from '../core/negotiation.js';
import { appendQuery, escapeUrl } from '../core/url-text.js';
import { setHeader } from '../platform/http/response.js';
import { isLocalUrl } from './local-url.js';

const ABSOLUTE_URL = /^https?:\/\//i;

/** Answers a caller who is not signed in: with the login page for a person, and with 401 for a program. */
export class LoginChallenge {
  constructor(
    private readonly loginPath: PerRequest<string> | undefined,
    private readonly ajax: AjaxOptions,
  ) {}

  /** An exception even for the redirect, since that is how a guard stops Nest. */
  exceptionFor(request: MvcRequest, response: object): HttpException {
    const location = this.isPageRequest(request) && this.locationFor(request);
    if (!location) return new UnauthorizedException();
    setHeader(response, 'Location', location);
    return new HttpException('Found', HttpStatus.FOUND);
  }

  /**
   * Whether to redirect to the login page. A `fetch`, or a request with an `Authorization` header, is redirected only
   * if its `Accept` names HTML.
   */
  private isPageRequest(request: MvcRequest): boolean {
    if (isAjaxRequest(request, this.ajax)) return false;
    if (this.ajax.views?.isAjax) return true;
    const { authorization, accept, 'sec-fetch-dest': destination } = request.headers;
    const isProgram = authorization !== undefined || destination === 'empty';
    return acceptsPage(request) && (!isProgram || accept?.includes('text/html') === true);
  }

  private locationFor(request: MvcRequest): string | undefined {
    const login = escapeUrl(valueFor(this.loginPath, request) ?? '');
    // A route value can turn `/${brand}/login` into `//elsewhere/login`.
    if (!isLoginUrl(login)) return undefined;
    const { originalUrl } = request;
    // A login page that is itself protected would redirect for ever.
    if (pathOf(login) === pathOf(originalUrl)) return undefined;
    if (!isLocalUrl(originalUrl)) return login;
    return appendQuery(login, `returnUrl=${encodeURIComponent(originalUrl)}`);
  }
}

export function isLoginUrl(url: unknown): url is string {
  return isLocalUrl(url) || (typeof url === 'string' && ABSOLUTE_URL.test(url));
}

function pathOf(url: string): string | undefined {
  return url.split(/[?#]/, 1)[0];
}
