import type { ActionPlan } from '../../core/action-plan.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { RequestSlot } from '../../core/request-slot.js';
import { registrySlot } from '../action.registry.js';
import { type BodySettings, hasBody, RequestBody } from '../body/request-body.js';
import { bodySlot, type DriverHost, type PlatformDriver, rawRequestOf } from '../platform-driver.js';
import { isActive, needsBody, needsSentBytes, type Route, type RouteHandler } from '../route.js';
import { mayDecline } from '../routing/endpoint.js';
import { nestedForm } from './express.form.js';
import { HAS_UNSHARED_SHAPES, shareShape } from './express.shapes.js';

type ExpressRequest = MvcRequest & { readonly path: string };

interface Layer {
  match(path: string): boolean;
}

export interface ExpressApp {
  readonly router: { readonly stack: readonly Layer[] };
  use(middleware: (request: ExpressRequest, response: object, next: () => void) => void): unknown;
}

const FORM_TYPE = /^\s*application\/x-www-form-urlencoded/i;
const unreadableForm = new RequestSlot<{ error: unknown; contentType: string | undefined }>(
  'unreadable-form',
);

/**
 * Express's form parser destroys keys and refuses large or legacy forms, so this reads them first, from a
 * middleware that is mounted before the app can mount any. The parsers then find the stream finished.
 */
export class ExpressDriver implements PlatformDriver {
  readonly bodySettings: BodySettings;

  private readonly routes: { route: Route; layer: Layer; mayDecline?: boolean }[] = [];
  private someNeedBody = false;
  private someNeedSentBytes = false;

  constructor(
    private readonly app: ExpressApp,
    private readonly host: DriverHost,
  ) {
    this.bodySettings = { limits: host.limits, shapeForm: nestedForm, keepsRawBody: false };
    const mvcBodyReader = (request: ExpressRequest, response: object, next: () => void): void => {
      if (HAS_UNSHARED_SHAPES) {
        shareShape(request);
        shareShape(response);
      }
      return this.someNeedBody && hasBody(request) ? this.readEarly(request, next) : next();
    };
    app.use(mvcBodyReader);
  }

  addRoute(route: Route, register: (handler: RouteHandler) => void): void {
    register(isActive(route) ? this.entryOf(route.handler) : route.handler);
    const layer = this.app.router.stack.at(-1);
    if (layer && route.actions.length > 0) this.routes.push({ route, layer });
    this.someNeedBody ||= needsBody(route);
    this.someNeedSentBytes ||= needsSentBytes(route);
  }

  private entryOf(handler: RouteHandler): RouteHandler {
    const entry: RouteHandler = (request, response, next) => {
      registrySlot.set(request, this.host.registry);
      const failure = unreadableForm.get(request);
      if (!failure) return handler(request, response, next);
      request.headers['content-type'] = failure.contentType;
      throw failure.error;
    };
    // Express reads no metadata off a handler, but tracing tools show its name.
    return Object.defineProperty(entry, 'name', { value: handler.name });
  }

  private readEarly(request: ExpressRequest, next: () => void): void {
    const contentType = request.headers['content-type'];
    const isForm = FORM_TYPE.test(contentType ?? '');
    const routes = isForm || this.someNeedSentBytes ? this.routesFor(request) : [];
    if (!routes.some(needsBody)) return next();

    const raw = rawRequestOf(request);
    const body = new RequestBody(request, raw, this.bodySettings, request.headers['content-encoding']);
    bodySlot.set(request, body);
    if (routes.some(needsSentBytes)) body.keepSentBytes(raw);
    if (!isForm) return next();

    Promise.resolve(body.bytes()).then(
      () => next(),
      (error: unknown) => {
        // The route reports it, so that the answer gets the app's CORS headers. Until then no parser may try.
        unreadableForm.set(request, { error, contentType });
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
      const { route, layer } = known;
      if ((route.verb !== verb && route.verb !== 'all') || !matches(layer, path)) continue;
      const isReached = route.actions.some((later) =>
        found.every((earlier) => this.mayDecline(earlier, later)),
      );
      if (isReached) found.push(route);
      if (!(known.mayDecline ??= this.mayDecline(route))) break;
    }
    return found;
  }

  private mayDecline(route: Route, later?: ActionPlan): boolean {
    return route.actions.some((action) => mayDecline(action, this.host.config, later));
  }
}

function matches(layer: Layer, path: string): boolean {
  try {
    return layer.match(path);
  } catch {
    // A parameter that does not decode: Express answers that itself.
    return false;
  }
}
