import { ValidationTypes } from 'class-validator';
import type { DeclaredProperty } from '../../models/declared-property.js';
import { isListRule } from '../../models/type-inference.js';
import { numberType } from '../../models/types/number.types.js';
import { stringType } from '../../models/types/scalar-types.js';
import { isBuiltInRule, type Rule } from '../../models/validation-metadata.js';
import { ANY, type ScalarPlan, type TypePlan } from './type-plan.js';

// What a property's rules and `@Type` add to the plan of its type.

/** Rules that say what a value is, so that their message also suits one that does not convert. */
const TYPE_RULES = [
  'isInt',
  'isNumber',
  'isBoolean',
  'isDate',
  'isString',
  'isEnum',
  'isIn',
  'isUuid',
  'isDecimal',
  'isDateString',
];
/** Rules that any text passes. */
const LAX_RULES = ['isDefined', 'isNotEmpty'];
const TEXT_KEY: ScalarPlan = { kind: 'scalar', type: stringType, acceptsJsonText: true };

/** The plan with `leaf` in place of its items, its values or itself. */
export function withLeaf(plan: TypePlan, leaf: TypePlan): TypePlan {
  if (plan.kind === 'list') return { ...plan, item: leaf };
  return plan.kind === 'map' ? { ...plan, value: leaf } : leaf;
}

/** The plan of a simple property, or of a collection of simple values, as `@Type` and a rule's message refine it. */
export function withRules(plan: TypePlan, { rules, typeMetadata }: DeclaredProperty): TypePlan {
  const leaf = leafOf(plan);
  if (leaf.kind !== 'scalar') return plan;
  const typeRule = rules.find(
    ({ name = '', message, each, groups }) =>
      message && TYPE_RULES.includes(name) && (leaf === plan || each) && !groups?.length,
  );
  return typeRule || typeMetadata
    ? withLeaf(plan, { ...leaf, typeRule, convertsJson: Boolean(typeMetadata) })
    : plan;
}

/** `@Type(() => Number)` gives a transform any number, which it may be there to round. The rules judge its result. */
export function transformInputOf(
  plan: TypePlan,
  { transforms, typeMetadata, options }: DeclaredProperty,
): TypePlan | undefined {
  const leaf = leafOf(plan);
  if (transforms.length === 0 || leaf.kind !== 'scalar' || 'type' in options) return undefined;
  return typeMetadata?.typeFunction?.() === Number
    ? withLeaf(plan, { ...leaf, type: numberType })
    : undefined;
}

/**
 * TypeScript records `Line | Line[]`, `Line | string` and `Record<string, Line>` alike, as `Object`. These are the
 * shapes besides that of `plan` that the property's rules allow, in the order in which they are tried.
 */
export function alternativesOf(
  plan: TypePlan,
  { designType, options, rules }: DeclaredProperty,
): TypePlan[] | undefined {
  if (designType !== Object || 'type' in options || rules.some(isListRule)) return undefined;
  const item = plan.kind === 'list' ? plan.item : plan;
  if (item.kind !== 'model') return plan.kind === 'list' && item.kind === 'scalar' ? [item] : undefined;
  const nested = rules.find(({ type }) => type === ValidationTypes.NESTED_VALIDATION);
  // Bound as a dictionary, a model under a plain `@ValidateNested()` would escape the rules of its own properties.
  const record = !nested || nested.each ? 'bound' : 'refused';
  const alternatives: TypePlan[] = [{ kind: 'map', key: TEXT_KEY, value: item, record }];
  if (nested) alternatives.push(plan.kind === 'list' ? item : { kind: 'list', item, isSet: false });
  if (rules.some(leavesRoomForText)) alternatives.push(ANY);
  return alternatives;
}

/** Whether a property of no known type has nothing that would convert or refuse a form's text. */
export function staysText({
  designType,
  options,
  rules,
  transforms,
  typeMetadata,
}: DeclaredProperty): boolean {
  const isUnknown =
    (designType === Object || designType === undefined) && !('type' in options) && !typeMetadata;
  const judges = ({ type, name = '' }: Rule): boolean =>
    type === ValidationTypes.NESTED_VALIDATION ||
    (type === ValidationTypes.CUSTOM_VALIDATION && !LAX_RULES.includes(name));
  return isUnknown && transforms.length === 0 && !rules.some(judges);
}

export function textWarning(property: string, designType: unknown): string {
  const cause =
    designType === Object
      ? 'is recorded as Object, as a union such as `boolean | null` is'
      : 'has no recorded type (is emitDecoratorMetadata on?)';
  return (
    `${property} ${cause}, so from a form or query it binds as text, and "false" is truthy. ` +
    'Name its type, as in @BindProperty({ type: Boolean }), or give { type: Object } to take whatever is sent.'
  );
}

/** `@ValidateIf` or a rule of the app's own is how a DTO lets text stand in for a model. */
function leavesRoomForText({ type, name }: Rule): boolean {
  if (type === ValidationTypes.CONDITIONAL_VALIDATION) return name !== 'isOptional';
  return type === ValidationTypes.CUSTOM_VALIDATION && !isBuiltInRule(name);
}

function leafOf(plan: TypePlan): TypePlan {
  if (plan.kind === 'list') return plan.item;
  return plan.kind === 'map' ? plan.value : plan;
}
