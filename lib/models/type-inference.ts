import { isPlainObject } from '../core/plain-object.js';
import {
  arrayOf,
  type BindingType,
  enumOf,
  Int,
  mapOf,
  setOf,
  type TypeDescriptor,
} from './types/binding-type.js';
import type { Rule } from './validation-metadata.js';

// These pass only on a string, whatever TypeScript says: `@IsDateString() due: Date` is common.
const TEXT_RULES = [
  'isString',
  'isDateString',
  'isIso8601',
  'isNumberString',
  'isBooleanString',
  'isDecimal',
];
const NUMBER_HINTS = ['min', 'max', 'isPositive', 'isNegative', 'isDivisibleBy'];
const DATE_HINTS = ['minDate', 'maxDate'];
const LIST_RULES = [
  'isArray',
  'arrayNotEmpty',
  'arrayMinSize',
  'arrayMaxSize',
  'arrayUnique',
  'arrayContains',
];

const COLLECTIONS = new Map<unknown, (item: BindingType) => TypeDescriptor>([
  [Array, arrayOf],
  [Set, setOf],
  [Map, (value) => mapOf(String, value)],
]);

/** Whether TypeScript's metadata says too little: an interface, a union, or a collection of anything. */
export function isVague(designType: unknown): boolean {
  return recordedType(designType) === undefined;
}

/** The type that a compiler's metadata stands for, unless it says too little. SWC records an imported enum itself. */
export function recordedType(designType: unknown): BindingType | undefined {
  if (typeof designType === 'function')
    return designType === Object || designType === Promise || COLLECTIONS.has(designType)
      ? undefined
      : (designType as BindingType);
  const values = isPlainObject(designType) ? Object.values(designType) : [];
  const isEnum =
    values.length > 0 && values.every((value) => typeof value === 'string' || typeof value === 'number');
  return isEnum ? enumOf(designType as object) : undefined;
}

/** Whether a rule demands an array. */
export function isListRule({ name = '' }: Rule): boolean {
  return LIST_RULES.includes(name);
}

/** `type: Line` on a `Line[]` means the items, as `@Type(() => Line)` does. */
export function fitToDesignType(type: BindingType, designType: unknown): BindingType {
  const isCollection = typeof type === 'object' && ['array', 'set', 'map'].includes(type.kind);
  return isCollection ? type : (COLLECTIONS.get(designType)?.(type) ?? type);
}

/** The type of a property from its class-validator rules, `@Type` and TypeScript's metadata. */
export function inferType(rules: readonly Rule[], designType: unknown, named?: BindingType): BindingType {
  const isList = rules.some((rule) => isListRule(rule) || (rule.each && isVague(designType)));
  const collect = COLLECTIONS.get(designType) ?? (isList ? arrayOf : undefined);
  const aboutValue = collect ? rules.filter((rule) => rule.each) : rules;
  const fromRules = typeFromRules(aboutValue);
  // `@Type(() => Number)` beside `@IsInt()` or `@IsEnum()` still means the narrower type.
  const explicit = named === Number && typeof fromRules === 'object' ? fromRules : named;
  const emitted = collect ? undefined : recordedType(designType);
  const type = explicit ?? fromRules ?? emitted ?? typeFromHints(aboutValue) ?? Object;
  return collect ? collect(type) : type;
}

function typeFromRules(rules: readonly Rule[]): BindingType | undefined {
  const find = (...names: string[]): Rule | undefined =>
    rules.find((rule) => names.includes(rule.name ?? ''));
  const members = find('isEnum')?.constraints[0] as object | undefined;
  if (members) return enumOf(members);
  if (find(...TEXT_RULES)) return String;
  if (find('isInt')) return Int;
  if (find('isNumber')) return Number;
  if (find('isBoolean')) return Boolean;
  return find('isDate') && Date;
}

function typeFromHints(rules: readonly Rule[]): BindingType | undefined {
  for (const { name = '', constraints } of rules) {
    if (NUMBER_HINTS.includes(name)) return Number;
    if (DATE_HINTS.includes(name)) return Date;
    const allowed: unknown = name === 'isIn' && constraints[0];
    if (Array.isArray(allowed) && allowed.every((value) => typeof value === 'number')) return Number;
  }
  return undefined;
}
