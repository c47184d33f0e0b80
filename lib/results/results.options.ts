import type { InjectionToken } from '@nestjs/common';
import type { RequestCallback } from '../core/mvc-request.js';
import { isPlainObject } from '../core/plain-object.js';
import type { AcceptAjaxOptions } from './ajax/accept-ajax.decorator.js';
import { checkOptions, isName, type OptionRule } from '../core/check-options.js';
import type { ViewDataProvider } from './views/view-data-provider.js';

/** The `views` group of the module's options. */
export interface MvcViewsOptions {
  /** Applies `@AcceptAjax()` to every action. `@AcceptAjax(false)` opts out. Default false. */
  acceptAjax?: boolean | AcceptAjaxOptions;
  /** Says what an ajax request is. Default: `X-Requested-With: XMLHttpRequest`, or an `Accept` that prefers JSON. */
  isAjax?: RequestCallback<boolean>;
  /** Providers that add data to every view. A later one wins over an earlier one, and the model over all. */
  data?: readonly InjectionToken<ViewDataProvider>[];
  /** The view for each error status, such as `{ 404: 'errors/not-found' }`. `default` covers the others. */
  statusPages?: { readonly [status: number]: string; readonly default?: string };
  /** Signs the cookie that holds `tempData` where there is no session. Use 32 random bytes or more. */
  tempDataSecret?: string;
}

/** The part of the module's options that this folder reads. */
export interface ResultsOptions {
  readonly views?: MvcViewsOptions;
}

const VIEWS_OPTIONS: Record<string, OptionRule> = {
  acceptAjax: ['true, false or options', (value) => typeof value === 'boolean' || isPlainObject(value)],
  isAjax: ['a function of the request', (value) => typeof value === 'function'],
  data: ['an array of providers', Array.isArray],
  statusPages: [
    'an object with the name of a view for statuses from 400 to 599, or for "default"',
    (pages) =>
      isPlainObject(pages) &&
      Object.entries(pages).every(([status, name]) => /^([45]\d\d|default)$/.test(status) && isName(name)),
  ],
  tempDataSecret: ['text that is not empty', isName],
};

export function checkViewsOptions({ views = {} }: ResultsOptions): void {
  checkOptions('views', views, VIEWS_OPTIONS);
}
