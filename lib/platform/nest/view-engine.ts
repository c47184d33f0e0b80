import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Page } from '../body/platform-driver.js';
import { onEachAdapter } from '../patches/adapter-host.patch.js';
import { onDefaultViewContext } from '../patches/fastify-view-context.patch.js';
import { HttpPlatform } from './http.platform.js';

interface WithLocals {
  readonly locals?: object | null;
}

/** The app's own view engine, for a response or without one. */
@Injectable()
export class ViewEngine {
  private fastifyContext?: object;

  constructor(
    private readonly platform: HttpPlatform,
    adapterHost: HttpAdapterHost,
  ) {
    onEachAdapter(adapterHost, (adapter) => {
      this.fastifyContext = undefined;
      if (adapter.getType() === 'fastify')
        onDefaultViewContext(adapter.getInstance(), (context) => (this.fastifyContext = context));
    });
  }

  /** `defaults` are locals that give way to the page's, and also to those of the response and of the app. */
  render(page: Page, defaults: object, response?: object): Promise<string> {
    const { adapter, driver } = this.platform;
    if (!adapter) {
      throw new MvcConfigurationError(
        `view "${page.name}"`,
        'the view engine belongs to the HTTP adapter, and this app has none. Make it with NestFactory.create().',
      );
    }
    const app = adapter.getInstance<WithLocals>();
    const stronger = [(response as WithLocals | undefined)?.locals, this.fastifyContext ?? app.locals];
    const kept = Object.entries(defaults).filter(
      ([name]) => !stronger.some((locals) => locals && Object.hasOwn(locals, name)),
    );
    // On both platforms the app can render as a response does, only without the response's locals.
    return driver.render(response ?? app, {
      ...page,
      locals: { ...Object.fromEntries(kept), ...page.locals },
    });
  }
}
