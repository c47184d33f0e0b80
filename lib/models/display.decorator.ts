import { inspect } from 'node:util';
import type { Type } from '@nestjs/common';
import { MvcConfigurationError } from '../core/configuration.error.js';
import { annotation, annotationsOf } from './annotations.js';

export const DISPLAY = 'display';

const CONTROL_TYPES = [
  'checkbox',
  'color',
  'date',
  'datetime-local',
  'email',
  'file',
  'hidden',
  'month',
  'number',
  'password',
  'radio',
  'range',
  'search',
  'select',
  'tel',
  'text',
  'textarea',
  'time',
  'url',
  'week',
] as const;

/** What edits a field: the `type` of an `<input>`, or `textarea` or `select`. */
export type ControlType = (typeof CONTROL_TYPES)[number];

/** Options of `@Display`. */
export interface DisplayOptions {
  /** The control that edits the property. Default: the one that suits its type and rules. */
  as?: ControlType;
}

/** What `@Display` says about a property. */
export interface DisplayMetadata extends DisplayOptions {
  readonly label: string;
}

/**
 * Names a property in a form's labels and in its error messages. It does not make the property bindable.
 * Without it, the label is the property's name in words: `startDate` is "Start date".
 *
 * @example
 * ```ts
 * class DepartmentForm {
 *   @Display('About', { as: 'textarea' }) @MaxLength(500) description!: string;
 * }
 * ```
 */
export function Display(label: string, { as }: DisplayOptions = {}): PropertyDecorator {
  if (typeof label !== 'string' || label === '') {
    throw new MvcConfigurationError('@Display', `give the label as text, not ${inspect(label)}.`);
  }
  if (as !== undefined && !CONTROL_TYPES.includes(as)) {
    throw new MvcConfigurationError(
      `@Display('${label}')`,
      `"as" must be one of ${CONTROL_TYPES.join(', ')}, not ${inspect(as)}.`,
    );
  }
  return annotation(DISPLAY, { label, as } satisfies DisplayMetadata);
}

/** The `@Display` of a property, whether its own or inherited. */
export function displayOf(type: Type, property: string): DisplayMetadata | undefined {
  return annotationsOf(type, property).get(DISPLAY) as DisplayMetadata | undefined;
}
