import { inspect } from 'node:util';
import type { Type } from '@nestjs/common';
import { Exclude } from 'class-transformer';
import type { FormOptions } from '../../forms/form.js';
import { ActionResult, checkedStatus, checkedText, type ResultOptions } from './action-result.js';

/** Options of `partialView`. */
export interface PartialViewOptions extends ResultOptions, FormOptions {}

/** Options of `view`. */
export interface ViewOptions extends PartialViewOptions {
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
  /** Absent unless it was given. */
  declare readonly form?: Type;
  /** Absent unless they were given. */
  declare readonly choices?: FormOptions['choices'];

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
    if (options.form !== undefined && typeof options.form !== 'function')
      throw new TypeError(`${maker}: give a class as form, not ${inspect(options.form, { depth: 0 })}.`);
    if (options.form) this.form = options.form;
    if (options.choices) this.choices = options.choices;
  }
}

/**
 * Renders a view with the app's engine and layout, as a 200 by default. The template gets the model's properties,
 * `model`, `modelState`, `form`, `url` and `tempData`.
 *
 * @example
 * ```ts
 * class DepartmentForm {
 *   @Display('Name') @Length(3, 50) name!: string;
 * }
 *
 * view('departments/edit', { name: 'English' }, { form: DepartmentForm });
 * ```
 */
export function view<Model = undefined>(
  name: string,
  model?: Model,
  options: ViewOptions = {},
): ViewResult<Model> {
  return new ViewResult(name, model as Model, false, options);
}

/**
 * Renders a view without the layout, as a 200 by default. `@AcceptAjax` leaves it as it is.
 *
 * @example
 * ```ts
 * partialView('orders/row', { id: 7, total: 90 });
 * ```
 */
export function partialView<Model = undefined>(
  name: string,
  model?: Model,
  options: PartialViewOptions = {},
): ViewResult<Model> {
  return new ViewResult(name, model as Model, true, options);
}
