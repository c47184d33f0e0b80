import { annotation, declaringAnnotation } from './annotations.js';
import type { SourceName } from './source-name.js';
import type { BindingType } from './types/binding-type.js';

export const BIND_PROPERTY = 'bind';
export const BIND_NEVER = 'never';

/** Options of `@BindProperty`. */
export interface BindPropertyOptions {
  /** What to bind. By default it comes from the declared type. */
  type?: BindingType;
  /** Makes it an error to send nothing. */
  required?: boolean;
  /** Lets markup through `binding.requestValidation`. */
  allowMarkup?: boolean;
  /** The name on the wire, where it is not the property's own. */
  name?: string;
  /** Where this property comes from, whatever the rest of the model is bound from. */
  from?: SourceName | readonly SourceName[];
}

/**
 * Declares a property that may bind. One with a class-validator decorator needs this only for its options. By default
 * it has its own name and declared type, binds with the rest of its model, and is optional.
 *
 * @example
 * ```ts
 * class OrderForm {
 *   @BindProperty({ type: Decimal, required: true }) total!: string;
 *   @BindProperty('X-Tenant', { from: 'header' }) tenant?: string;
 * }
 * ```
 */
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

/**
 * Keeps a property from binding in every format, in subclasses and mapped types too.
 *
 * @example
 * ```ts
 * class Account {
 *   @BindNever() @IsBoolean() isAdmin = false;
 * }
 * ```
 */
export function BindNever(): PropertyDecorator {
  return annotation(BIND_NEVER, true);
}
