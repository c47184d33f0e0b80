import { boundedCache } from '../../core/bounded-cache.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { type AjaxOptions, preferredType } from '../../core/negotiation.js';
import { addVary } from '../../platform/http/response.js';
import { keepVary } from '../../platform/patches/response-methods.patch.js';
import { checkOptions, isName } from '../../core/check-options.js';
import { json } from '../types/json.result.js';
import type { SendableResult } from '../types/sendable-result.js';
import { partialView, type ViewResult } from '../types/view.result.js';
import { modelStateOf } from '../views/form-state.js';
import type { AcceptAjaxOptions } from './accept-ajax.decorator.js';
import { negotiateAjax } from './negotiate-ajax.js';
import { SwappedXml } from './swapped-xml.js';

const HTMX_HEADERS = ['HX-Request', 'HX-Boosted', 'HX-History-Restore-Request'];
const OFFERS = ['text/html', 'application/json', 'application/xml', 'text/xml'];

const prefersXml = boundedCache(100, (accept) => preferredType(accept, OFFERS)?.endsWith('/xml') === true);

/** One `@AcceptAjax` setting: gives each caller a page in the form that it asks for. */
export class PageSwap {
  private constructor(
    private readonly settings: AcceptAjaxOptions,
    private readonly options: AjaxOptions,
  ) {}

  /** Undefined where swapping is off. */
  static from(
    setting: AcceptAjaxOptions | boolean | undefined,
    place: string,
    options: AjaxOptions,
  ): PageSwap | undefined {
    if (setting === undefined || setting === false) return undefined;
    const settings = setting === true ? {} : setting;
    checkOptions(place, settings, {
      xml: ['true or false', (xml) => typeof xml === 'boolean'],
      partial: ["a view's name or false", (partial) => isName(partial) || typeof partial === 'boolean'],
    });
    return new PageSwap(settings, options);
  }

  /** `isRefusedForm` says that the page is the failure of a `formResult`. */
  apply(
    page: ViewResult,
    request: MvcRequest,
    response: object,
    isRefusedForm: boolean,
  ): MaybePromise<SendableResult> {
    const { model, status, viewName, form, choices } = page;
    const { partial = true } = this.settings;
    const format = this.dataFormatFor(request, response);
    if (format) {
      // The model alone would tell a script neither that the form was refused nor why.
      if (isRefusedForm) return refuse(request);
      const data = model === undefined ? {} : model;
      return format === 'xml' ? new SwappedXml(data, { status }) : json(data, { status });
    }
    if (partial === false) return page;
    keepVary(response, HTMX_HEADERS);
    return wantsFragment(request)
      ? partialView(partial === true ? viewName : partial, model, { status, form, choices })
      : page;
  }

  private dataFormatFor(request: MvcRequest, response: object): 'json' | 'xml' | undefined {
    const isAjax = negotiateAjax(request, response, this.options);
    // The app's own test has the last word on who gets a page.
    if (!isAjax && this.options.views?.isAjax) return undefined;
    if (this.settings.xml !== false) {
      addVary(response, ['Accept']);
      if (prefersXml(request.headers.accept ?? '')) return 'xml';
    }
    return isAjax ? 'json' : undefined;
  }
}

/** Throws what invalid input would have, once an asynchronous `exceptionFactory` has made it. */
function refuse(request: MvcRequest): MaybePromise<never> {
  return andThen(modelStateOf(request).toException(true), (exception) => {
    throw exception;
  });
}

/** A boosted link and a history restore replace the whole body, so they need the layout. */
function wantsFragment({ headers }: MvcRequest): boolean {
  return (
    headers['hx-request'] === 'true' &&
    headers['hx-boosted'] !== 'true' &&
    headers['hx-history-restore-request'] !== 'true'
  );
}
