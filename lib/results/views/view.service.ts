import { Inject, Injectable } from '@nestjs/common';
import { AppBinding } from '../../binding/arguments/app-binding.js';
import { ModelState } from '../../binding/contracts/model-state.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { MVC_OPTIONS } from '../../core/tokens.js';
import { FormService } from '../../forms/form.service.js';
import { TempDataService } from '../../forms/temp-data/temp-data.service.js';
import { ActionRoutes } from '../../forms/urls/action-routes.js';
import { urlHelper } from '../../forms/urls/url-helper.js';
import { ProviderLocator, type ProviderSource } from '../../platform/nest/provider.locator.js';
import { ViewEngine } from '../../platform/nest/view-engine.js';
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
    private readonly engine: ViewEngine,
    private readonly forms: FormService,
    private readonly routes: ActionRoutes,
    private readonly tempData: TempDataService,
    private readonly binding: AppBinding,
  ) {
    checkViewsOptions(options);
  }

  /** Call while planning, as the app's providers do not exist yet when this one is made. */
  findProviders(): readonly ProviderSource<ViewDataProvider>[] {
    const tokens = this.options.views?.data ?? [];
    return (this.found ??= tokens.map((token, index) => this.locator.require(token, `views.data[${index}]`)));
  }

  /** `isRenderModel` is for the plain model of `@Render`, through which Nest apps have always set the layout. */
  async render(
    page: ViewResult,
    request?: MvcRequest,
    response?: object,
    isRenderModel = false,
  ): Promise<string> {
    const { viewName: name, model, layout } = page;
    const hasSharedData = this.findProviders().length > 0;
    const shared = request && hasSharedData ? await this.sharedData(request) : undefined;
    const own: Record<string, unknown> =
      typeof model === 'object' && !Array.isArray(model) ? { ...model } : {};
    if (!isRenderModel) for (const key of ENGINE_OPTIONS) if (Object.hasOwn(own, key)) delete own[key];

    const modelState = request ? modelStateOf(request, this.binding) : new ModelState();
    const state = { model, modelState: formStateOf(modelState) };
    const form = this.forms.formFor(model, page, modelState, request);
    const tempData = this.tempData.offer(request);
    const helpers = {
      url: urlHelper(this.routes, request),
      tempData: tempData.values,
      ...(form && { form }),
    };
    // Without shared data, a `@Render` page has always seen the response's own `model`.
    const [defaults, locals] =
      isRenderModel && !hasSharedData
        ? [{ ...helpers, ...state }, own]
        : [helpers, { ...shared, ...state, ...own }];
    const html = await this.engine.render({ name, locals, layout }, defaults, response);
    if (request && tempData.wasRead) this.tempData.take(request, response);
    return html;
  }

  private async sharedData(request: MvcRequest): Promise<object> {
    const parts = this.findProviders().map(async (source, index) => {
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
