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

/** Chooses this handler for an ajax request, as `views.isAjax` defines one. */
export function WhenAjax(): ClassDecorator & MethodDecorator {
  return selectorDecorator({
    label: '@WhenAjax()',
    identity: 'ajax',
    vary: ({ views }) => (views?.isAjax ? [] : AJAX_HEADERS),
    matches: (selection) => selection.isAjax(),
  });
}

/** Chooses this handler when the form, the JSON body or else the query has the field, with this value if given. */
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

/** Chooses this handler when the request has the header, with exactly this value if given. */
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

/** Makes a selector from a test of the request. It runs before any guard, and only `true` chooses the handler. */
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
