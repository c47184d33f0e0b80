import { ValidationTypes } from 'class-validator';
import type { Rule } from '../../models/validation-metadata.js';
import type { Schema } from '../document.js';
import { enumSchema } from './scalar-schema.js';

type Keywords = (...constraints: never[]) => Schema;

const format = (name: string) => (): Schema => ({ format: name });

/** By the type that a rule judges, then by the rule's name in lower case. */
const KEYWORDS: Record<string, Record<string, Keywords>> = {
  number: {
    min: (minimum: number) => ({ minimum }),
    max: (maximum: number) => ({ maximum }),
    ispositive: () => ({ exclusiveMinimum: 0 }),
    isnegative: () => ({ exclusiveMaximum: 0 }),
    isdivisibleby: (divisor: number) => ({ multipleOf: Math.abs(divisor) }),
    isint: () => ({ type: 'integer' }),
  },
  string: {
    minlength: (minLength: number) => ({ minLength }),
    maxlength: (maxLength: number) => ({ maxLength }),
    islength: (minLength: number, maxLength?: number) => ({ minLength, maxLength }),
    isnotempty: () => ({ minLength: 1 }),
    matches(pattern: RegExp | string, modifiers?: string) {
      const { source, flags } = new RegExp(pattern, modifiers);
      // A schema's pattern has no flags, and without them it would refuse what the rule accepts.
      return /[ims]/.test(flags) ? {} : { pattern: source };
    },
    isemail: format('email'),
    isurl: format('uri'),
    isuuid: format('uuid'),
    isfqdn: format('hostname'),
    isbase64: format('byte'),
    isdatestring: format('date-time'),
    isiso8601: format('date-time'),
    isip: (version?: string | number) => (version ? { format: `ipv${version}` } : {}),
  },
  array: {
    arrayminsize: (minItems: number) => ({ minItems }),
    arraymaxsize: (maxItems: number) => ({ maxItems }),
    arraynotempty: () => ({ minItems: 1 }),
    arrayunique: () => ({ uniqueItems: true }),
  },
};

const FOR_ANY_TYPE: Record<string, Keywords> = {
  isin: (values: unknown) => (Array.isArray(values) && values.length > 0 ? enumSchema(values) : {}),
  equals: (value: unknown) => (value == null ? {} : enumSchema([value])),
};

const PASS_WHEN_ABSENT = ['isEmpty', 'notEquals', 'isNotIn'];

/** The schema, with those of the rules that a keyword can express. */
export function constrained(schema: Schema, rules: readonly Rule[]): Schema {
  const { items, additionalProperties: values } = schema;
  const inner = items ?? (typeof values === 'object' ? values : undefined);
  if (!inner) return rules.reduce(withRule, schema);
  return {
    ...rules.filter((rule) => !rule.each).reduce(withRule, schema),
    [items ? 'items' : 'additionalProperties']: rules.filter((rule) => rule.each).reduce(withRule, inner),
  };
}

/** Whether the rules refuse a property that has no value. */
export function refuseAbsence(rules: readonly Rule[]): boolean {
  const { CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED } = ValidationTypes;
  if (rules.some(({ type }) => type === CONDITIONAL_VALIDATION)) return false;
  return rules.some(
    ({ type, name = '' }) =>
      type === IS_DEFINED || (type === CUSTOM_VALIDATION && !PASS_WHEN_ABSENT.includes(name)),
  );
}

function withRule(schema: Schema, rule: Rule): Schema {
  if (schema.$ref) return schema;
  const name = rule.name?.toLowerCase() ?? '';
  const ofType = KEYWORDS[schema.type === 'integer' ? 'number' : String(schema.type)];
  const keywords = (ofType?.[name] ?? FOR_ANY_TYPE[name])?.(...((rule.constraints ?? []) as never[])) ?? {};
  const merged = { ...schema };
  for (const [keyword, value] of Object.entries(keywords)) {
    const earlier = schema[keyword];
    const tighter = keyword.startsWith('min') ? Math.max : Math.min;
    const isSecondBound =
      typeof earlier === 'number' && typeof value === 'number' && /^m(in|ax)/.test(keyword);
    merged[keyword] = isSecondBound ? tighter(earlier, value) : (value ?? earlier);
  }
  return merged;
}
