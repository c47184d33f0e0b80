import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { ViewRenderer } from '../view.engine.js';

type Render = (name: string, locals: object, options?: { layout: string }) => Promise<string>;

interface PluginOptions {
  readonly engine?: unknown;
  readonly layout?: unknown;
  readonly propertyName?: string;
}

export interface FastifyViewHost {
  register(plugin: unknown, options?: PluginOptions): unknown;
}

const DEFAULT_VIEW = 'view';
const BARE_VIEW = 'mvcBareView';

/**
 * `@fastify/view` cannot leave out a layout that is set for the whole app. Its way to have both is to register
 * it twice, so when the app registers it with a layout, this adds a twin without.
 */
export function fastifyRenderer(app: FastifyViewHost): ViewRenderer {
  const register = app.register;
  app.register = function (this: FastifyViewHost, plugin, options): unknown {
    if (options?.engine && options.layout && (options.propertyName ?? DEFAULT_VIEW) === DEFAULT_VIEW) {
      const twin = { ...options, layout: undefined, propertyName: BARE_VIEW, asyncPropertyName: undefined };
      register.call(this, plugin, twin);
    }
    return register.call(this, plugin, options);
  };

  return async (response, { name, locals, layout }) => {
    const property = layout !== undefined && BARE_VIEW in app ? BARE_VIEW : DEFAULT_VIEW;
    // What a middleware throws comes with Node's own response, which cannot render.
    const render = methodOf(response, `${property}Async`) ?? methodOf(app, property);
    if (!render) {
      throw new MvcConfigurationError(
        `view "${name}"`,
        'Fastify has no view engine. Install @fastify/view and call app.setViewEngine().',
      );
    }
    return render(name, locals, layout ? { layout } : undefined);
  };
}

function methodOf(owner: object, name: string): Render | undefined {
  return (owner as Record<string, Render | undefined>)[name]?.bind(owner);
}
