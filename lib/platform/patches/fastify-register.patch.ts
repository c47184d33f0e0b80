// Relies on `@fastify/view` being registered through the instance's `register`, and naming itself in its metadata.
// The plugin shows its options to nobody afterwards.
import { andThen } from '../../core/maybe-promise.js';
import { relyOn } from './self-check.js';

interface PluginOptions {
  readonly engine?: unknown;
  readonly layout?: unknown;
  readonly defaultContext?: object;
  readonly propertyName?: string;
}

type Plugin = { readonly default?: Plugin } & Record<symbol, { readonly name?: string } | undefined>;

export interface FastifyPluginHost {
  register(plugin: unknown, options?: PluginOptions): unknown;
}

export const DEFAULT_VIEW = 'view';
export const BARE_VIEW = 'mvcBareView';

const PLUGIN_META = Symbol.for('plugin-meta');
const noPlugin = async (): Promise<void> => undefined;

/**
 * `@fastify/view` cannot leave out a layout that is set for the whole app. Its way to have both is to register
 * it twice, so when the app registers it with a layout, this adds a twin without. `onLocals` gets the locals that
 * the app gives to all of its views.
 */
export function watchViewPlugin(app: FastifyPluginHost, onLocals: (locals: object) => void): void {
  const { register } = app;
  relyOn(typeof register === 'function', 'Fastify having a register method');
  app.register = function (this: FastifyPluginHost, plugin, options): unknown {
    if (options?.engine && options.defaultContext) onLocals(options.defaultContext);
    if (options?.engine && options.layout && (options.propertyName ?? DEFAULT_VIEW) === DEFAULT_VIEW) {
      // Nest gives a promise of the plugin's module.
      const twin = andThen(plugin as Plugin, (loaded) =>
        isViewPlugin(loaded) ? loaded : { default: noPlugin },
      );
      const bare = { ...options, layout: undefined, propertyName: BARE_VIEW, asyncPropertyName: undefined };
      register.call(this, twin, bare);
    }
    return register.call(this, plugin, options);
  };
}

function isViewPlugin(plugin: Plugin | undefined): boolean {
  return [plugin, plugin?.default].some((one) => one?.[PLUGIN_META]?.name === '@fastify/view');
}
