import type { Type } from '@nestjs/common';
import { ValidationTypes } from 'class-validator';
import type { DeclaredProperty } from '../../models/declared-property.js';
import { isBuiltInRule, type Rule, rulesOf } from '../../models/validation-metadata.js';
import type { ProviderLocator } from '../../platform/nest/provider.locator.js';
import { ConstraintCheck, type PropertyChecks } from './constraint-check.js';
import { unroll, type UnrolledChecks } from './unrolled-checks.js';

export interface ClassChecks {
  readonly properties: readonly PropertyChecks[];
  /** Runs all of `properties`, faster than a loop does. */
  readonly unrolled: UnrolledChecks | undefined;
  /** Set when the class has a rule of a kind that is not planned here, so class-validator must run it. */
  readonly isDelegated: boolean;
  /** Where `@ValidatePromise` is the only such rule, its properties. It matters only while one holds a promise. */
  readonly promised: readonly string[] | undefined;
}

const { CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED, NESTED_VALIDATION, WHITELIST } =
  ValidationTypes;
const PLANNED_KINDS = [CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED, NESTED_VALIDATION, WHITELIST];

/** Turns class-validator's rules into checks, when a class is first validated: no rule can stop start-up. */
export class ValidationPlanner {
  private readonly byClass = new Map<Type, ClassChecks>();

  constructor(
    private readonly providers: ProviderLocator,
    readonly groups: readonly string[],
    private readonly declaredBy: (type: Type) => readonly DeclaredProperty[],
    /** Whether messages call a property by its `@Display` label. */
    private readonly usesLabels = false,
  ) {}

  checksOf(type: Type): ClassChecks {
    let checks = this.byClass.get(type);
    if (!checks) this.byClass.set(type, (checks = this.plan(type)));
    return checks;
  }

  private plan(type: Type): ClassChecks {
    const inGroups = this.groups.length > 0 ? rulesOf(type, this.groups) : undefined;
    const properties: PropertyChecks[] = [];
    const unplanned: Rule[] = [];
    for (const declared of this.declaredBy(type)) {
      const rules = inGroups ? (inGroups.get(declared.property) ?? []) : declared.rules;
      unplanned.push(...rules.filter((rule) => !PLANNED_KINDS.includes(rule.type)));
      const planned = this.planProperty(type, declared, rules);
      if (planned.checks.length > 0 || planned.descends) properties.push(planned);
    }
    const isDelegated = unplanned.length > 0;
    const promised = unplanned.every((rule) => rule.type === ValidationTypes.PROMISE_VALIDATION)
      ? unplanned.map((rule) => rule.propertyName)
      : undefined;
    return { properties, unrolled: isDelegated ? undefined : unroll(properties), isDelegated, promised };
  }

  private planProperty(
    type: Type,
    { property, name, label: display, hasBindingDecorator }: DeclaredProperty,
    rules: readonly Rule[],
  ): PropertyChecks {
    const conditions: PropertyChecks['conditions'][number][] = [];
    const first: ConstraintCheck[] = [];
    const checks: ConstraintCheck[] = [];
    const label = this.usesLabels ? display : undefined;
    let nestedRule: Rule | undefined;
    for (const rule of rules) {
      if (rule.type === CONDITIONAL_VALIDATION) conditions.push(rule.constraints[0] as () => unknown);
      if (rule.type === CUSTOM_VALIDATION)
        checks.push(...ConstraintCheck.allOf(rule, type, this.providers, label));
      if (rule.type === IS_DEFINED) first.push(...ConstraintCheck.allOf(rule, type, this.providers, label));
      if (rule.type === NESTED_VALIDATION) nestedRule = rule;
    }
    return {
      property,
      name,
      label,
      conditions,
      hasOwnCondition: rules.some(
        ({ type, name }) => type === CONDITIONAL_VALIDATION && !isBuiltInRule(name),
      ),
      checks: [...first, ...checks],
      nestedRule,
      descends: nestedRule !== undefined || hasBindingDecorator,
    };
  }
}
