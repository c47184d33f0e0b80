// Relies on Express's router keeping its middleware and routes in `stack`, each as a layer with a `match` method.
import type { MvcRequest } from '../../core/mvc-request.js';
import { relyOn } from './self-check.js';

export type ExpressRequest = MvcRequest & { readonly path: string };

type Middleware = (request: ExpressRequest, response: object, next: () => void) => void;

interface Layer {
  readonly handle: unknown;
  match(path: string): boolean;
}

export interface ExpressApp {
  readonly router: { readonly stack: Layer[]; readonly caseSensitive?: boolean };
  readonly locals?: object;
  use(middleware: Middleware): unknown;
}

/** Mounts a middleware ahead of those that the app has already. */
export function mountFirst(app: ExpressApp, middleware: Middleware): void {
  app.use(middleware);
  const layer = newestLayerOf(app);
  app.router.stack.pop();
  app.router.stack.unshift(layer);
}

/** The test by which Express matches a path against the route that was registered last. */
export function newestRouteMatcher(app: ExpressApp): (path: string) => boolean {
  const layer = newestLayerOf(app);
  return (path) => {
    try {
      return layer.match(path);
    } catch {
      // A parameter that does not decode: Express answers that itself.
      return false;
    }
  };
}

function newestLayerOf({ router }: ExpressApp): Layer {
  const layer = Array.isArray(router?.stack) ? router.stack.at(-1) : undefined;
  relyOn(typeof layer?.match === 'function', "Express's router keeping its layers in a stack");
  return layer;
}
