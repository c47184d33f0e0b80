import { Injectable } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { Page } from '../body/platform-driver.js';
import { HttpPlatform } from './http.platform.js';

interface WithLocals {
  readonly locals?: object | null;
}

/** The app's own view engine, for a response or without one. */
@Injectable()
export class ViewEngine {
  constructor(private readonly platform: HttpPlatform) {}

  /** `defaults` are locals that give way to the page's, and also to those of the response and of the app. */
  render(page: Page, defaults: object, response?: object): Promise<string> {
    const { adapter, driver } = this.platform;
    if (!adapter) {
      throw new MvcConfigurationError(
        `view "${page.name}"`,
        'the view engine belongs to the HTTP adapter, and this app has none. Make it with NestFactory.create().',
      );
    }
    const stronger = [(response as WithLocals | undefined)?.locals, driver.appLocals];
    const kept = Object.entries(defaults).filter(
      ([name]) => !stronger.some((locals) => locals && Object.hasOwn(locals, name)),
    );
    // On both platforms the app can render as a response does, only without the response's locals.
    return driver.render(response ?? adapter.getInstance<object>(), {
      ...page,
      locals: { ...Object.fromEntries(kept), ...page.locals },
    });
  }
}
