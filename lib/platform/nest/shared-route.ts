import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { type Endpoint, noSuchRoute, type Route, type RouteHandler, standIn } from '../http/route.js';
import { parameterRenamer } from '../http/route-shape.js';

/** Starts the choice for one request. The function that it gives says whether an endpoint wants the request. */
export type Chooser<T> = (request: MvcRequest, response: object) => (endpoint: T) => MaybePromise<boolean>;

/** One route that runs the first of the endpoints that wants the request, and nothing of the others. */
export function sharedRoute<T extends Endpoint>(endpoints: readonly T[], choose: Chooser<T>): Route {
  const [{ route: first }] = endpoints as [T];
  const verb = endpoints.every(({ route }) => route.verb === first.verb) ? first.verb : 'all';
  const renamers = endpoints.map(({ route }) => parameterRenamer(first.path, route.path));
  const hasFilters = endpoints.some(isFiltered);

  const dispatch: RouteHandler = (request, response, next) => {
    const { params } = request;
    const wants = choose(request, response);
    const tryFrom = (index: number): unknown => {
      const endpoint = endpoints[index];
      if (!endpoint) {
        // Under another host or version, some later route of Express's may be the one that was meant.
        if (hasFilters && next) return next();
        throw noSuchRoute(request);
      }
      if (verb === 'all' && !takesMethod(endpoint.route.verb, request.method)) return tryFrom(index + 1);
      return andThen(wants(endpoint), (isWanted) => {
        if (!isWanted) return tryFrom(index + 1);
        (request as { params: unknown }).params = renamers[index]?.(params) ?? params;
        const onward = isFiltered(endpoint) ? passingOn(() => tryFrom(index + 1), next) : next;
        return endpoint.route.handler(request, response, onward);
      });
    };
    return tryFrom(0);
  };
  const actions = endpoints.flatMap(({ route }) => route.actions);
  return { verb, path: first.path, handler: standIn(first.handler, dispatch), actions };
}

/**
 * What Express gets in the place of one of the rivals. Express tries routes in order, so the shared route takes each
 * method where the first handler for that method was declared, and shadows no route that came before that.
 */
export function shareOfRoute(route: Route, rivals: readonly Endpoint[], share: () => Route): Route[] {
  const position = rivals.findIndex((one) => one.route === route);
  const earlierVerbs = rivals.slice(0, position).map((one) => one.route.verb);
  const isTaken = (method: string): boolean => earlierVerbs.some((verb) => takesMethod(verb, method));
  if (isTaken(route.verb.toUpperCase())) return [];
  const shared = share();
  // A request of a method that has had its turn is here only because it was passed on.
  const handler = standIn(shared.handler, (request, response, next) =>
    isTaken(request.method) ? next?.() : shared.handler(request, response, next),
  );
  return [{ ...shared, verb: route.verb, handler: position === 0 ? shared.handler : handler }];
}

/** Nest's filters for hosts and versions decline a request by calling `next`. */
function isFiltered({ hosts, versions }: Endpoint): boolean {
  return hosts.length > 0 || versions.length > 0;
}

type Next = Parameters<RouteHandler>[2];

function passingOn(tryRest: () => unknown, next: Next): Next {
  if (!next) return tryRest;
  // A handler that calls `next` itself does not wait for the outcome, so a failure has to be handed to Express.
  return (error) => (error ? next(error) : Promise.resolve().then(tryRest).catch(next));
}

function takesMethod(verb: string, method: string): boolean {
  return verb === 'all' || verb === method.toLowerCase() || (verb === 'get' && method === 'HEAD');
}
