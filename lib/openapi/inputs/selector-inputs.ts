import type { ActionPlan } from '../../core/action-plan.js';
import type { AjaxOptions } from '../../core/negotiation.js';
import { httpMethodOf } from '../../platform/nest/action-metadata.js';
import { selectorsOf } from '../../selectors/action-selector.js';
import type { Input } from './input.js';

// OpenAPI has other means for these, and ignores a parameter that names one.
const RESERVED_HEADERS = /^(accept|content-type|authorization)$/i;

/** The fields and headers by which a client chooses this handler. */
export function selectorInputsOf(action: ActionPlan, bound: readonly Input[], options: object): Input[] {
  const hasBody =
    bound.some(({ place }) => place === 'body') || /^(POST|PUT|PATCH)$/.test(httpMethodOf(action));
  return selectorsOf(action).flatMap((selector): Input[] => {
    const { field } = selector;
    if (field) {
      const schema = { type: 'string', enum: field.value === undefined ? undefined : [field.value] };
      return [{ place: hasBody ? 'body' : 'query', name: field.name, schema, required: true }];
    }
    return selector
      .vary(options as AjaxOptions)
      .filter((name) => !RESERVED_HEADERS.test(name))
      .map((name) => {
        const schema = { type: 'string', description: `Chooses the handler: ${selector.label}.` };
        return { place: 'header', name, schema, required: false };
      });
  });
}
