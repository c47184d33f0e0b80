import type { MvcRequest } from '../../core/mvc-request.js';
import { AJAX_HEADERS, type AjaxOptions, isAjaxRequest } from '../../core/negotiation.js';
import { keepVary } from '../../platform/patches/response-methods.patch.js';
import { watchingHeaders } from '../../platform/http/vary.js';

/** `isAjaxRequest`, which also lists in the response's `Vary` the headers that decided it. */
export function negotiateAjax(request: MvcRequest, response: object, options: AjaxOptions): boolean {
  const isCustom = options.views?.isAjax !== undefined;
  const read: string[] = isCustom ? [] : [...AJAX_HEADERS];
  const isAjax = isAjaxRequest(isCustom ? watchingHeaders(request, read) : request, options);
  keepVary(response, read);
  return isAjax;
}
