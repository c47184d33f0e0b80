// Relies on `@fastify/view` being registered through the instance's `register`, with the options `engine` and
// `defaultContext`. The plugin shows that context to nobody afterwards.
import { relyOn } from './self-check.js';

interface ViewPluginOptions {
  readonly engine?: unknown;
  readonly defaultContext?: object;
}

export interface ViewPluginHost {
  register(plugin: unknown, options?: ViewPluginOptions): unknown;
}

/** Reports the locals that the app gives to all of its Fastify views. It changes no registration. */
export function onDefaultViewContext(app: ViewPluginHost, report: (context: object) => void): void {
  const { register } = app;
  relyOn(typeof register === 'function', 'Fastify having a register method');
  app.register = function (this: ViewPluginHost, plugin, options): unknown {
    if (options?.engine && options.defaultContext) report(options.defaultContext);
    return register.call(this, plugin, options);
  };
}
