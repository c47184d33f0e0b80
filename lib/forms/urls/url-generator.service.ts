import { Injectable, type Type } from '@nestjs/common';
import type { MvcRequest } from '../../core/mvc-request.js';
import { ActionRoutes } from './action-routes.js';
import type { ActionName, UrlValues } from './url-values.js';

/** Writes the URLs of actions, with the global prefix, `RouterModule`'s paths and URI versions. */
@Injectable()
export class UrlGenerator {
  /** @internal */
  constructor(private readonly routes: ActionRoutes) {}

  /**
   * The action's path and query, encoded. `values` fill the route, and the rest become the query. With the
   * `request`, the URI version and the parameters of the controller's own path default to that request's.
   *
   * @example
   * ```ts
   * @Controller('orders')
   * class OrdersController {
   *   constructor(private readonly urls: UrlGenerator) {}
   *
   *   @Get(':id')
   *   show(@FromRoute('id') id: string) {
   *     return { lines: this.urls.action(OrdersController, 'show', { id, tab: 'lines' }) }; // /orders/7?tab=lines
   *   }
   * }
   * ```
   */
  action<Controller extends object>(
    controller: Type<Controller>,
    method: ActionName<Controller>,
    values: UrlValues = {},
    request?: MvcRequest,
  ): string {
    return this.routes.of(controller, method).url(values, request);
  }
}
