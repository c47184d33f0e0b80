import { Exclude } from 'class-transformer';
import { ActionResult, checkedStatus, checkedText, type ResultOptions } from './action-result.js';

/** Options of `view`. */
export interface ViewOptions extends ResultOptions {
  /** Another layout than the app's, or `false` for none. */
  layout?: string | false;
}

/** A page, or a part of one. */
// A global `ClassSerializerInterceptor` would otherwise copy the model for nothing, and never finish a circular one.
@Exclude()
export class ViewResult<Model = unknown> extends ActionResult {
  readonly kind = 'view';
  readonly status: number | undefined;
  readonly layout: string | false | undefined;

  /** @internal */
  constructor(
    readonly viewName: string,
    /** An interceptor may change it or replace it, as the page is rendered after the interceptors. */
    public model: Model,
    /** True for `partialView`. */
    readonly isPartial: boolean,
    options: ViewOptions,
  ) {
    super();
    const maker = isPartial ? 'partialView()' : 'view()';
    checkedText(maker, "the view's name", viewName);
    this.status = checkedStatus(maker, options.status);
    this.layout = isPartial ? false : options.layout;
  }
}

/** Renders a view with the app's engine. The template gets the model's properties, `model` and `modelState`. */
export function view<Model = undefined>(
  name: string,
  model?: Model,
  options: ViewOptions = {},
): ViewResult<Model> {
  return new ViewResult(name, model as Model, false, options);
}

/** Renders a view without the layout. `@AcceptAjax` leaves it as it is. */
export function partialView<Model = undefined>(
  name: string,
  model?: Model,
  options: ResultOptions = {},
): ViewResult<Model> {
  return new ViewResult(name, model as Model, true, options);
}
