import { inspect } from 'node:util';
import { Injectable } from '@nestjs/common';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isActionResult } from '../types/action-result.js';
import type { ViewResult } from '../types/view.result.js';
import { ViewService } from './view.service.js';

/** Renders a view to text and sends nothing: for a cached fragment, or a mail. */
@Injectable()
export class ViewRenderer {
  /** @internal */
  constructor(private readonly views: ViewService) {}

  /**
   * With the `request`, the template also gets its shared data, `modelState`, `tempData` and route values. Leave
   * it out for text that other users will see. The response's `locals` are never passed.
   *
   * @example
   * ```ts
   * function receipt(renderer: ViewRenderer): Promise<string> {
   *   return renderer.render(partialView('mail/receipt', { id: 7, total: 90 }));
   * }
   * ```
   */
  async render(result: ViewResult, request?: MvcRequest): Promise<string> {
    if (isActionResult(result) && result.kind === 'view') return this.views.render(result, request);
    throw new TypeError(
      `ViewRenderer.render(): give a view() or a partialView(), not ${inspect(result, { depth: 0 })}.`,
    );
  }
}
