import { ActionMarks } from '../../core/action-marks.js';

/** Options of `@AcceptAjax`. */
export interface AcceptAjaxOptions {
  /** Whether a request whose `Accept` prefers XML gets the model as XML. Default true. */
  xml?: boolean;
  /** The view for an htmx request, or `false` for the whole page. Default: the same view, without the layout. */
  partial?: string | boolean;
}

export const acceptAjaxMarks = new ActionMarks<AcceptAjaxOptions | boolean>('accept-ajax');

/**
 * Answers an ajax request with the model of a `view()` or `@Render` page, as JSON. Whoever may see the page can
 * then read its whole model. `false` opts out of the class's or the app's setting. By default it also
 * answers with XML where that is preferred, and gives htmx the view without its layout.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get('latest')
 *   @AcceptAjax({ xml: false })
 *   latest() {
 *     return view('orders/show', { id: 7 }); // the page, or {"id":7}
 *   }
 * }
 * ```
 */
export function AcceptAjax(options: AcceptAjaxOptions | boolean = true): ClassDecorator & MethodDecorator {
  return acceptAjaxMarks.decorator(options);
}
