import { Inject, Injectable } from '@nestjs/common';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { MVC_OPTIONS } from '../../core/tokens.js';
import { HttpPlatform } from '../../platform/nest/http.platform.js';
import { ProviderLocator, type ProviderSource } from '../../platform/nest/provider.locator.js';
import { checkViewsOptions, type ResultsOptions } from '../results.options.js';
import type { ViewResult } from '../types/view.result.js';
import { formStateOf, modelStateOf } from './form-state.js';
import type { ViewDataProvider } from './view-data-provider.js';

/** Express engines read these locals as their own options, so a posted value could choose a file to render. */
const ENGINE_OPTIONS = ['layout', 'settings', 'cache', '__proto__'];

/** Renders views with everything that a template can expect. */
@Injectable()
export class ViewService {
  private found?: readonly ProviderSource<ViewDataProvider>[];

  constructor(
    @Inject(MVC_OPTIONS) private readonly options: ResultsOptions,
    private readonly locator: ProviderLocator,
    private readonly platform: HttpPlatform,
  ) {
    checkViewsOptions(options);
  }

  get hasSharedData(): boolean {
    return this.providers.length > 0;
  }

  /** `keepsEngineOptions` is for the model of `@Render`, through which Nest apps have always set the layout. */
  async render(
    { viewName: name, model, layout }: ViewResult,
    request: MvcRequest,
    response: object,
    keepsEngineOptions = false,
  ): Promise<string> {
    const shared = this.hasSharedData ? await this.sharedData(request) : undefined;
    const own: Record<string, unknown> =
      typeof model === 'object' && !Array.isArray(model) ? { ...model } : {};
    if (!keepsEngineOptions) for (const key of ENGINE_OPTIONS) if (Object.hasOwn(own, key)) delete own[key];
    const locals = { ...shared, model, modelState: formStateOf(modelStateOf(request)), ...own };
    return this.platform.driver.render(response, { name, locals, layout });
  }

  /** First asked for while planning, as the app's providers do not exist yet when this one is made. */
  private get providers(): readonly ProviderSource<ViewDataProvider>[] {
    const tokens = this.options.views?.data ?? [];
    return (this.found ??= tokens.map((token, index) => this.locator.require(token, `views.data[${index}]`)));
  }

  private async sharedData(request: MvcRequest): Promise<object> {
    const parts = this.providers.map(async (source, index) => {
      const provider = await source(request);
      if (typeof provider?.viewData === 'function') return provider.viewData(request);
      throw new MvcConfigurationError(
        `views.data[${index}]`,
        'give the provider a viewData(request) method.',
      );
    });
    return Object.assign({}, ...(await Promise.all(parts))) as object;
  }
}
