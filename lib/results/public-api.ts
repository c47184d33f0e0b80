export { AcceptAjax, type AcceptAjaxOptions } from './ajax/accept-ajax.decorator.js';
export { AjaxOnly, type AjaxOnlyOptions } from './ajax/ajax-only.decorator.js';
export { applyWhen, type ApplyWhenPredicate } from './apply-when.js';
export { actionResultOf } from './result.resolver.js';
export type { MvcViewsOptions } from './results.options.js';
export { ActionResult, isActionResult, type ResultOptions } from './types/action-result.js';
export { content, type ContentOptions, ContentResult } from './types/content.result.js';
export { type FormBranch, type FormBranches, FormResult, formResult } from './types/form.result.js';
export { json, JsonResult } from './types/json.result.js';
export { notFound, NotFoundResult } from './types/not-found.result.js';
export {
  redirect,
  type RedirectOptions,
  RedirectResult,
  redirectToAction,
  type RedirectToActionOptions,
  RedirectToActionResult,
} from './types/redirect.result.js';
export {
  partialView,
  type PartialViewOptions,
  view,
  type ViewOptions,
  ViewResult,
} from './types/view.result.js';
export { xml, XmlResult, type XmlResultOptions } from './types/xml.result.js';
export type { ViewDataProvider } from './views/view-data-provider.js';
export { ViewRenderer } from './views/view-renderer.service.js';
