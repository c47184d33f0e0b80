import type { MvcRequest } from '../../core/mvc-request.js';
import type { ActionRoutes } from './action-routes.js';
import type { UrlValues } from './url-values.js';

/** What Handlebars adds to the arguments of a call. `hash` holds those that are written as `id=7`. */
interface HandlebarsOptions {
  readonly hash: UrlValues;
  readonly loc: object;
}

type UrlHelper = (
  name?: unknown,
  ...given: (UrlValues | HandlebarsOptions | undefined)[]
) => string | undefined;

/** A template's `url('Orders.show', { id })`, which Handlebars writes as `{{url 'Orders.show' id=id}}`. */
export function urlHelper(routes: ActionRoutes, request: MvcRequest | undefined): UrlHelper {
  const url: UrlHelper = (name, ...given) => {
    // A template may print the `url` of a model that has none this time. It must get nothing, as without us.
    if (typeof name !== 'string' && given.length === 0) return undefined;
    const values = given.map((one) => (isHandlebarsOptions(one) ? one.hash : one));
    return routes.named(String(name)).url(Object.assign({}, ...values) as UrlValues, request);
  };
  return Object.assign(url, { toString: () => '' });
}

function isHandlebarsOptions(value: object | undefined): value is HandlebarsOptions {
  const { hash, loc } = (value ?? {}) as Partial<HandlebarsOptions>;
  return typeof hash === 'object' && typeof loc === 'object';
}
