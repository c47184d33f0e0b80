import { bindingDecorator } from '../../binding/arguments/binding-decorator.js';
import { andThen } from '../../core/maybe-promise.js';
import { TempDataService } from './temp-data.service.js';

/**
 * Gives the `tempData` of the last redirect, or an empty object, and uses it up. This request's page still sees it.
 *
 * @example
 * ```ts
 * @Controller('notices')
 * class NoticesController {
 *   @Get()
 *   show(@BindTempData() { notice }: TempData) {
 *     return json({ notice });
 *   }
 * }
 * ```
 */
export function BindTempData(): ParameterDecorator {
  return bindingDecorator({
    decorator: '@BindTempData',
    name: undefined,
    plan: ({ app, place }) => {
      const service = app.providers.require(TempDataService, place);
      return {
        sources: [],
        bind: ({ request }) => andThen(service(request), (tempData) => tempData.take(request)),
      };
    },
  });
}
