import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { Rule } from './validation-metadata.js';

const TOKEN = /\$(?:constraint(\d+)|value|property|target)/g;

/** The part of a rule's `ValidationArguments` that is the same for every value. */
export function subjectOf(rule: Rule, type: { name: string }): Omit<ValidationArguments, 'object' | 'value'> {
  return { targetName: type.name, property: rule.propertyName, constraints: rule.constraints };
}

/** A rule's message, as class-validator words it. `label` stands for `$property`. */
export function messageOf(
  rule: Rule,
  args: ValidationArguments,
  constraint?: ValidatorConstraintInterface,
  label = args.property,
): string {
  const template = rule.message || constraint?.defaultMessage?.(args) || '';
  const text = typeof template === 'function' ? template(args) : template;
  // In one pass, so that a client's `$target` stays text.
  return String(text).replace(TOKEN, (token, position?: string) => {
    if (position) {
      const index = Number(position) - 1;
      return index < args.constraints?.length ? constraintText(args.constraints[index]) : token;
    }
    if (token === '$property') return label;
    if (token === '$target') return args.targetName;
    return ['string', 'boolean', 'number'].includes(typeof args.value) ? String(args.value) : token;
  });
}

function constraintText(constraint: unknown): string {
  if (Array.isArray(constraint)) return constraint.join(', ');
  return String(typeof constraint === 'symbol' ? constraint.description : constraint);
}
