import { types } from 'node:util';
import type { Input } from '../../binding/input/input.js';
import type { PropertyPlan, TypePlan } from '../../binding/plan/type-plan.js';
import type { ScalarType } from '../../models/types/scalar-type.js';
import { scalarTypeOf, stringType } from '../../models/types/scalar-types.js';
import type { FieldRules } from './field-rules.js';

/** TypeScript records `Line[] | null` as it does `Line | null`, so only the value can tell that it is a list. */
export function shapeOf(
  { plan, alternatives }: PropertyPlan,
  value: unknown,
  typed: Input | undefined,
): TypePlan {
  const list = plan.kind === 'model' ? alternatives?.find(({ kind }) => kind === 'list') : undefined;
  return list && (Array.isArray(value) || typed?.items(false)?.length) ? list : plan;
}

/**
 * The simple type that one control edits a plan's value as. A property of no known type, or of one that the app's
 * binder reads, is text, unless it must be an object, or holds one that cannot write itself.
 */
export function scalarOf(plan: TypePlan, value: unknown, { as, own }: FieldRules): ScalarType | undefined {
  if (plan.kind === 'scalar') return plan.type;
  if (plan.kind !== 'any' && plan.kind !== 'custom') return undefined;
  if (plan.kind === 'custom' && scalarTypeOf(plan.type)) return scalarTypeOf(plan.type);
  if (plan.kind === 'any' && own.has('isObject')) return undefined;
  if (typeof value !== 'object' || value === null)
    return as === 'checkbox' ? scalarTypeOf(Boolean) : stringType;
  const writesItself = typeof value.toString === 'function' && value.toString !== Object.prototype.toString;
  return writesItself && !Array.isArray(value) && !types.isUint8Array(value) ? stringType : undefined;
}
