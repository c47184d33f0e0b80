import { ActionMarks, type MarkedAction } from '../core/action-marks.js';
import type { MaybePromise } from '../core/maybe-promise.js';
import type { AjaxOptions } from '../core/negotiation.js';
import type { Selection } from './selection.js';

/** One condition that a request must meet for a handler to be chosen. */
export interface ActionSelector {
  /** As it was written, for messages. */
  readonly label: string;
  /** Equal for two selectors that accept the same requests. */
  readonly identity: unknown;
  /** What is wrong with the declaration. It is reported at start-up, where the action is known. */
  readonly problem?: string | undefined;
  /** True if it asks for one value, which beats asking only that something be there. */
  readonly isExact?: boolean;
  readonly readsBody?: boolean;
  /** What it looks for in the body or query, for the OpenAPI document. */
  readonly field?: { readonly name: string; readonly value: string | undefined };
  /** The request headers that it is known to read. */
  vary(options: AjaxOptions): readonly string[];
  matches(selection: Selection): MaybePromise<boolean>;
}

const marks = new ActionMarks<ActionSelector>('selectors');

export function selectorDecorator(selector: ActionSelector): ClassDecorator & MethodDecorator {
  return marks.decorator(selector);
}

/** The class's selectors and then the method's, each once. */
export function selectorsOf(action: MarkedAction): ActionSelector[] {
  const all = [...marks.onClasses(action).flat(), ...marks.onMethod(action)];
  return [...new Map(all.map((selector) => [selector.identity, selector])).values()];
}
