import type { ActionPlan } from '../../core/action-plan.js';
import type { Limits } from '../../core/limits.js';
import { RequestSlot } from '../../core/request-slot.js';
import { parseHeaderValue } from '../body/header-value.js';
import { type BodyKind, bodyKindOf } from '../body/media-type.js';
import { type Page, type PlatformDriver, requestBodyOf } from '../body/platform-driver.js';
import type { BodySettings } from '../body/request-body.js';
import { recordSentBytes } from '../body/sent-bytes.js';
import { hasBody } from '../http/request-facts.js';
import {
  isActive,
  needsBody,
  needsSentBytes,
  type Route,
  type RouteHandler,
  standIn,
} from '../http/route.js';
import {
  type ExpressApp,
  type ExpressRequest,
  mountFirst,
  newestRouteMatcher,
} from '../patches/express-router.patch.js';
import { nestedForm } from './express.form.js';

interface ExpressResponse {
  render(name: string, locals: object, done: (error: unknown, html: string) => void): void;
}

interface KnownRoute {
  readonly route: Route;
  readonly matches: (path: string) => boolean;
  mayDecline?: boolean;
}

const unreadableForm = new RequestSlot<{ error: unknown; contentType: string | undefined }>(
  'unreadable-form',
);

/**
 * Express's form parser destroys keys and refuses large or legacy forms, so this reads them first, from a
 * middleware that is mounted before the app can mount any. The parsers then find the stream finished.
 */
export class ExpressDriver implements PlatformDriver {
  readonly bodySettings: BodySettings;

  private readonly routes: KnownRoute[] = [];
  private someNeedBody = false;
  private someNeedSentBytes = false;

  /** `mayDecline` says whether a route may pass a request on; given a later action, one that is meant for that. */
  constructor(
    private readonly app: ExpressApp,
    limits: Limits,
    private readonly mayDecline: (route: Route, later?: ActionPlan) => boolean,
  ) {
    this.bodySettings = { limits, shapeForm: nestedForm, keepsRawBody: false };
    // Named, because tracers show the names of middleware.
    const mvcBodyRecorder = (request: ExpressRequest, _response: object, next: () => void): void => {
      if (this.someNeedBody && hasBody(request)) this.record(request);
      next();
    };
    const mvcBodyReader = (request: ExpressRequest, _response: object, next: () => void): void =>
      this.someNeedBody && hasBody(request) ? this.readEarly(request, next) : next();
    // An Express app that is given to Nest may have parsers already. They keep their turn, and we keep the bytes.
    mountFirst(app, mvcBodyRecorder);
    app.use(mvcBodyReader);
  }

  get isCaseSensitive(): boolean {
    return this.app.router.caseSensitive === true;
  }

  get appLocals(): object | undefined {
    return this.app.locals;
  }

  addRoute(route: Route, register: (handler: RouteHandler) => void): void {
    register(isActive(route) ? reportingUnreadableForm(route.handler) : route.handler);
    this.routes.push({ route, matches: newestRouteMatcher(this.app) });
    this.someNeedBody ||= needsBody(route);
    this.someNeedSentBytes ||= needsSentBytes(route);
  }

  /** Express engines that have layouts take the choice from a `layout` local. */
  render(response: object, { name, locals, layout }: Page): Promise<string> {
    return new Promise((resolve, reject) =>
      (response as ExpressResponse).render(
        name,
        layout === undefined ? locals : { ...locals, layout },
        (error, html) => (error ? reject(error) : resolve(html)),
      ),
    );
  }

  /**
   * Middleware may yet change the method or the path, so this cannot go by the route. It records the formats that a
   * parser is likely to take before the request gets there. Uploads are too large for that.
   */
  private record(request: ExpressRequest): void {
    const kind = kindOf(request);
    const isWanted =
      kind === 'form' ||
      kind === 'xml' ||
      kind === 'json' ||
      (this.someNeedSentBytes && this.routesFor(request).some(needsSentBytes));
    if (isWanted) recordSentBytes(request, this.bodySettings.limits);
  }

  private readEarly(request: ExpressRequest, next: () => void): void {
    if (kindOf(request) !== 'form' || !this.routesFor(request).some(needsBody)) return next();
    Promise.resolve(requestBodyOf(request, this.bodySettings).bytes()).then(
      () => next(),
      (error: unknown) => {
        // The route reports it, so that the answer gets the app's CORS headers. Until then no parser may try.
        unreadableForm.set(request, { error, contentType: request.headers['content-type'] });
        delete request.headers['content-type'];
        next();
      },
    );
  }

  /** The routes that may get the request: those that match, as far as the first that cannot pass it on. */
  private routesFor({ method, path }: ExpressRequest): Route[] {
    const verb = method.toLowerCase();
    const found: Route[] = [];
    for (const known of this.routes) {
      const { route } = known;
      if ((route.verb !== verb && route.verb !== 'all') || !known.matches(path)) continue;
      const isReached = route.actions.some((later) =>
        found.every((earlier) => this.mayDecline(earlier, later)),
      );
      if (isReached) found.push(route);
      if (!(known.mayDecline ??= this.mayDecline(route))) break;
    }
    return found;
  }
}

function kindOf({ headers }: ExpressRequest): BodyKind {
  return bodyKindOf(parseHeaderValue(headers['content-type']).value);
}

function reportingUnreadableForm(handler: RouteHandler): RouteHandler {
  return standIn(handler, (request, response, next) => {
    const failure = unreadableForm.get(request);
    if (!failure) return handler(request, response, next);
    request.headers['content-type'] = failure.contentType;
    throw failure.error;
  });
}
