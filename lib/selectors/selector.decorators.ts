import { inspect } from 'node:util';
import { andThen, type MaybePromise } from '../core/maybe-promise.js';
import type { RequestCallback } from '../core/mvc-request.js';
import { AJAX_HEADERS } from '../core/negotiation.js';
import { isHeaderName } from '../platform/http/vary.js';
import { type ActionSelector, selectorDecorator } from './action-selector.js';

/** Options of `createActionSelector`. */
export interface ActionSelectorOptions {
  /** Headers for `Vary`, besides those that the predicate is seen to read from the request. */
  vary?: readonly string[];
}

/** A selector of your own. It works as `@WhenMobile()` and as `@WhenMobile`. */
export type SelectorDecorator = (() => ClassDecorator & MethodDecorator) & ClassDecorator & MethodDecorator;

/**
 * Among the handlers of one route, chooses this one for an ajax request. By default the request's headers tell
 * whether it is one, and `views.isAjax` replaces that test.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Get()
 *   page() {
 *     return view('orders/list');
 *   }
 *
 *   @Get()
 *   @WhenAjax()
 *   rows() {
 *     return partialView('orders/rows');
 *   }
 * }
 * ```
 */
export function WhenAjax(): ClassDecorator & MethodDecorator {
  return selectorDecorator({
    label: '@WhenAjax()',
    identity: 'ajax',
    vary: ({ views }) => (views?.isAjax ? [] : AJAX_HEADERS),
    matches: (selection) => selection.isAjax(),
  });
}

/**
 * Among the handlers of one route, chooses this one when the request has the field. It looks in a form or JSON body,
 * and then in the query. By default any value matches, even an empty one.
 *
 * @example
 * ```ts
 * @Controller('orders')
 * class OrdersController {
 *   @Post()
 *   @WhenField('action', 'save') // <button name="action" value="save">
 *   save() {}
 *
 *   @Post()
 *   @WhenField('action', 'cancel')
 *   cancel() {}
 * }
 * ```
 */
export function WhenField(name: string, value?: string | number | boolean): ClassDecorator & MethodDecorator {
  const text = value === undefined ? undefined : String(value);
  return selectorDecorator({
    ...describe('@WhenField', name, value),
    ...((typeof name !== 'string' || name === '') && { problem: "give the field's name." }),
    readsBody: true,
    field: { name, value: text },
    vary: () => [],
    matches: (selection) =>
      andThen(selection.fields(), (fields) =>
        text === undefined ? fields.hasPrefix(name) : fields.get(name) === text,
      ),
  });
}

/**
 * Among the handlers of one route, chooses this one when the request has the header, and adds the header to `Vary`.
 * By default any value matches. A `value` must match exactly.
 *
 * @example
 * ```ts
 * @Controller('hooks')
 * class HooksController {
 *   @Post()
 *   @WhenHeader('X-GitHub-Event', 'push')
 *   push() {}
 *
 *   @Post() // every other event
 *   ignore() {}
 * }
 * ```
 */
export function WhenHeader(name: string, value?: string): ClassDecorator & MethodDecorator {
  const key = String(name).toLowerCase();
  const text = value === undefined ? undefined : String(value);
  return selectorDecorator({
    ...describe('@WhenHeader', name, value),
    ...(!isHeaderName(name) && { problem: "give the header's name." }),
    vary: () => [name],
    matches: ({ request: { headers } }) =>
      text === undefined ? headers[key] !== undefined : headers[key] === text,
  });
}

/**
 * Makes a selector from a test of the request. The test runs before any guard, and only `true` chooses the handler.
 * By default `Vary` lists the headers that the test reads.
 *
 * @example
 * ```ts
 * const WhenMobile = createActionSelector(({ headers }) => /Mobile/.test(headers['user-agent'] ?? ''));
 *
 * @Controller('orders')
 * class OrdersController {
 *   @Get()
 *   @WhenMobile()
 *   listOnPhone() {}
 *
 *   @Get()
 *   list() {}
 * }
 * ```
 */
export function createActionSelector(
  predicate: RequestCallback<MaybePromise<boolean>>,
  { vary = [] }: ActionSelectorOptions = {},
): SelectorDecorator {
  const decorator = selectorDecorator({
    label: 'a custom selector',
    identity: predicate,
    ...(typeof predicate !== 'function' && {
      problem: 'give createActionSelector a function of the request.',
    }),
    ...(!(Array.isArray(vary) && vary.every(isHeaderName)) && {
      problem: 'vary must list the names of headers.',
    }),
    vary: () => vary,
    matches: (selection) => selection.test(predicate),
  });
  return ((...args: [] | Parameters<MethodDecorator>) =>
    args.length === 0 ? decorator : decorator(...args)) as SelectorDecorator;
}

function describe(
  decorator: string,
  name: string,
  value: unknown,
): Pick<ActionSelector, 'label' | 'identity' | 'isExact' | 'problem'> {
  const isExact = value !== undefined;
  const isText = ['string', 'number', 'boolean'].includes(typeof value);
  return {
    label: `${decorator}(${inspect(name)}${isExact ? `, ${inspect(value)}` : ''})`,
    identity: JSON.stringify([decorator, String(name).toLowerCase(), isExact && String(value)]),
    isExact,
    problem: isExact && !isText ? 'give one value, as text.' : undefined,
  };
}
