import {
  getMetadataStorage,
  type MetadataStorage,
  ValidationTypes,
  type ValidatorConstraintInterface,
  type ValidatorOptions,
} from 'class-validator';
import { boundedCache } from '../core/bounded-cache.js';

export type Rule = ReturnType<MetadataStorage['getTargetValidationMetadatas']>[number];

/** One decorator's constraint, with the object that checks it. */
export class Check {
  /** Its key in an error's `constraints`. */
  readonly name: string;

  private instance: ValidatorConstraintInterface | undefined;

  constructor(
    readonly rule: Rule,
    private readonly source: { readonly name: string; readonly instance: ValidatorConstraintInterface },
  ) {
    this.name = source.name || rule.type;
  }

  /** Asked for on first use, as class-validator does, and kept: its container searches a list each time. */
  get constraint(): ValidatorConstraintInterface {
    return (this.instance ??= this.source.instance);
  }
}

export interface PropertyRules {
  readonly name: string;
  readonly conditions: readonly Rule[];
  /** `@IsDefined`, which runs even where missing values are skipped. */
  readonly presenceChecks: readonly Check[];
  readonly checks: readonly Check[];
  readonly nested: Rule | undefined;
}

/** What class-validator's decorators say about one class, under one choice of groups. */
export interface ClassRules {
  readonly properties: readonly PropertyRules[];
  /** The rules by property, as class-validator's whitelist looks them up. */
  readonly whitelist: Readonly<Record<string, { readonly length: number } | undefined>>;
}

const UNDERSTOOD_TYPES = [
  ValidationTypes.CUSTOM_VALIDATION,
  ValidationTypes.NESTED_VALIDATION,
  ValidationTypes.CONDITIONAL_VALIDATION,
  ValidationTypes.IS_DEFINED,
  ValidationTypes.WHITELIST,
];

const rulesByGroups = boundedCache(100, () => new WeakMap<object, ClassRules | null>());

/** Finds a class's rules under these options. It gives null for a class that is left to class-validator. */
export function rulesFinderFor(options: ValidatorOptions): (type: unknown) => ClassRules | null {
  const { groups, always = false, strictGroups = false } = options;
  const known = rulesByGroups(
    groups || always || strictGroups ? JSON.stringify([groups, always, strictGroups]) : '',
  );
  return (type) => {
    if (typeof type !== 'function') return null;
    let rules = known.get(type);
    if (rules === undefined) {
      const all = getMetadataStorage().getTargetValidationMetadatas(type, '', always, strictGroups, groups);
      known.set(type, (rules = classRulesOf(all)));
    }
    return rules;
  };
}

function classRulesOf(all: Rule[]): ClassRules | null {
  if (all.length === 0 || !all.every(isUnderstood)) return null;
  const whitelist = getMetadataStorage().groupByPropertyName(all);
  const properties: PropertyRules[] = [];
  for (const [name, rules] of Object.entries(whitelist)) {
    const ofType = (type: string): Rule[] => rules.filter((rule) => rule.type === type);
    const [nested, second] = ofType(ValidationTypes.NESTED_VALIDATION);
    if (second) return null;
    properties.push({
      name,
      conditions: ofType(ValidationTypes.CONDITIONAL_VALIDATION),
      presenceChecks: ofType(ValidationTypes.IS_DEFINED).flatMap(checksOf),
      checks: ofType(ValidationTypes.CUSTOM_VALIDATION).flatMap(checksOf),
      nested,
    });
  }
  return { properties, whitelist };
}

/** Promises, contexts and a rule's own `validateIf` are rare, and each changes how errors are put together. */
function isUnderstood(rule: Rule): boolean {
  return (
    UNDERSTOOD_TYPES.includes(rule.type) && !rule.context && !(rule as { validateIf?: unknown }).validateIf
  );
}

function checksOf(rule: Rule): Check[] {
  return getMetadataStorage()
    .getTargetValidatorConstraints(rule.constraintCls)
    .map((source) => new Check(rule, source));
}
