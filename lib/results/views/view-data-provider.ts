import type { MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';

/** A provider, in any module and scope, that `views.data` lists. */
export interface ViewDataProvider {
  /** Values for the template and its layout. It runs only when a view is rendered, never for swapped JSON. */
  viewData(request: MvcRequest): MaybePromise<object | undefined>;
}
