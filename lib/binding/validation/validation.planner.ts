import type { Type } from '@nestjs/common';
import { ValidationTypes } from 'class-validator';
import type { ProviderLocator } from '../../platform/provider.locator.js';
import { declaredPropertiesOf } from '../plan/declared-property.js';
import { ConstraintCheck } from './constraint-check.js';
import { type Rule, rulesOf } from './validation-metadata.js';

export interface PropertyChecks {
  readonly property: string;
  /** The name on the wire, which errors are keyed by. */
  readonly name: string;
  /** `@IsOptional` and `@ValidateIf`: the property is checked only if all hold. */
  readonly conditions: readonly ((object: object, value: unknown) => unknown)[];
  readonly checks: readonly ConstraintCheck[];
  /** `@ValidateNested`. */
  readonly nestedRule: Rule | undefined;
  /** Also true for a property that our own decorators declare, whose models are always validated. */
  readonly descends: boolean;
}

export interface ClassChecks {
  readonly properties: readonly PropertyChecks[];
  /** Set when the class has a rule of a kind that is not planned here, so class-validator must run it. */
  readonly isDelegated: boolean;
}

const { CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED, NESTED_VALIDATION, WHITELIST } =
  ValidationTypes;
const PLANNED_KINDS = [CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED, NESTED_VALIDATION, WHITELIST];

/** Turns class-validator's metadata into checks, each class once. */
export class ValidationPlanner {
  private readonly byClass = new Map<Type, ClassChecks>();

  constructor(
    private readonly providers: ProviderLocator,
    readonly groups: readonly string[],
  ) {}

  checksOf(type: Type): ClassChecks {
    let checks = this.byClass.get(type);
    if (!checks) this.byClass.set(type, (checks = this.plan(type)));
    return checks;
  }

  private plan(type: Type): ClassChecks {
    const rulesInGroups = rulesOf(type, this.groups);
    const properties = declaredPropertiesOf(type, this.groups).map(({ property, name, annotations }) => {
      const ofKind = (kind: string): Rule[] =>
        (rulesInGroups.get(property) ?? []).filter((rule) => rule.type === kind);
      const nestedRule = ofKind(NESTED_VALIDATION).at(-1);
      return {
        property,
        name,
        conditions: ofKind(CONDITIONAL_VALIDATION).map((rule) => rule.constraints[0] as () => unknown),
        checks: [...ofKind(IS_DEFINED), ...ofKind(CUSTOM_VALIDATION)].flatMap((rule) =>
          ConstraintCheck.allOf(rule, type, this.providers),
        ),
        nestedRule,
        descends: nestedRule !== undefined || annotations.size > 0,
      };
    });
    return {
      properties: properties.filter(({ checks, descends }) => checks.length > 0 || descends),
      isDelegated: [...rulesInGroups.values()].flat().some((rule) => !PLANNED_KINDS.includes(rule.type)),
    };
  }
}
