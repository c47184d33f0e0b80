import type { BindOptions } from './binding.options.js';
import { annotation, declaringAnnotation } from './plan/annotations.js';

export const BIND_PROPERTY = 'bind';
export const BIND_NEVER = 'never';

/** Options of `@BindProperty`. */
export interface BindPropertyOptions extends Pick<BindOptions, 'type' | 'required' | 'allowMarkup'> {
  /** The name on the wire, where it is not the property's own. */
  name?: string;
  /** Where this property comes from, whatever the rest of the model is bound from. */
  from?: BindOptions['from'];
}

/** Declares a property that may bind. One with a class-validator decorator needs this only for its options. */
export function BindProperty(options?: BindPropertyOptions): PropertyDecorator;
export function BindProperty(name: string, options?: BindPropertyOptions): PropertyDecorator;
export function BindProperty(
  first?: string | BindPropertyOptions,
  second?: BindPropertyOptions,
): PropertyDecorator {
  return declaringAnnotation(
    BIND_PROPERTY,
    typeof first === 'string' ? { ...second, name: first } : (first ?? {}),
  );
}

/** Keeps a property from binding in every format, in subclasses and mapped types too. */
export function BindNever(): PropertyDecorator {
  return annotation(BIND_NEVER, true);
}
