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

const SELECTORS = Symbol.for('nestjs-mvc-kit:selectors');

export function selectorDecorator(selector: ActionSelector): ClassDecorator & MethodDecorator {
  return (target: object, _name?: string | symbol, descriptor?: PropertyDescriptor): void => {
    const owner = (descriptor?.value ?? target) as object;
    Reflect.defineMetadata(SELECTORS, [selector, ...declaredOn(owner)], owner);
  };
}

/** The class's selectors and then the method's, each once. */
export function selectorsOf(controller: object, handler: object): ActionSelector[] {
  const all = [...declaredOn(controller), ...declaredOn(handler)];
  return [...new Map(all.map((selector) => [selector.identity, selector])).values()];
}

function declaredOn(owner: object): ActionSelector[] {
  return (Reflect.getMetadata(SELECTORS, owner) as ActionSelector[] | undefined) ?? [];
}
