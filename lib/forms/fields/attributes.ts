import { types } from 'node:util';
import type { ControlType } from '../../models/display.decorator.js';
import type { ScalarName, TextConventions } from '../../models/types/scalar-type.js';
import type { FieldRules } from './field-rules.js';
import { hasFraction, valueText } from './value-text.js';

/** HTML attributes by name. True is one without a value, and false or undefined is none. */
export type Attributes = Readonly<Record<string, string | number | boolean | undefined>>;

const TEXT_CONTROLS: readonly ControlType[] = [
  'text',
  'textarea',
  'search',
  'email',
  'url',
  'tel',
  'password',
];

export function attributesHtml(attributes: Attributes): string {
  const escape = (text: string): string => text.replace(/[&<>"']/g, (one) => `&#${one.charCodeAt(0)};`);
  return Object.entries(attributes)
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => (value === true ? name : `${name}="${escape(String(value))}"`))
    .join(' ');
}

/** The rules that a browser can check on this control, and none that would refuse what the server takes. */
export function browserChecks(
  type: ScalarName,
  control: ControlType,
  text: string,
  { own }: FieldRules,
  conventions: TextConventions,
): Attributes {
  const argumentOf = (rule: string, index = 0): number | undefined => own.get(rule)?.[index] as number;
  if (control === 'number' || control === 'range') {
    const isWhole = type === 'int' || type === 'bigint' || own.has('isInt');
    const min = argumentOf('min') ?? (own.has('isPositive') ? Number(isWhole) : undefined);
    const max = argumentOf('max') ?? (own.has('isNegative') ? -Number(isWhole) : undefined);
    // Steps count from `min`, so that of a whole number must be whole.
    return isWhole ? { min: min && Math.ceil(min), max } : { min, max, step: 'any' };
  }
  if (TEXT_CONTROLS.includes(control)) {
    if (type !== 'string') return { inputmode: hasFraction(type) ? 'decimal' : undefined };
    return {
      minlength: argumentOf('minLength') ?? argumentOf('isLength'),
      maxlength: argumentOf('maxLength') ?? argumentOf('isLength', 1),
    };
  }
  if (control !== 'date' && control !== 'datetime-local' && control !== 'time') return {};

  const [min, max] = ['minDate', 'maxDate'].map((rule) => {
    const given = own.get(rule)?.[0];
    const limit: unknown = typeof given === 'function' ? given() : given;
    return types.isDate(limit) ? valueText(limit, 'date', control, conventions).slice(0, 16) : undefined;
  });
  // With its usual step of a minute, a browser hides the seconds and refuses to post them.
  return { min, max, step: /\d\d:\d\d:\d\d/.test(text) ? 'any' : undefined };
}
