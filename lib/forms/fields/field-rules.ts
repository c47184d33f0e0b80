import type { Type } from '@nestjs/common';
import { ValidationTypes } from 'class-validator';
import type { ModelPlan, PropertyPlan } from '../../binding/plan/type-plan.js';
import { lineageOf } from '../../core/lineage.js';
import { type ControlType, displayOf } from '../../models/display.decorator.js';
import { BIND_PROPERTY, type BindPropertyOptions } from '../../models/bind-property.decorator.js';
import { transformerStorage } from '../../models/transformer-storage.js';
import { enumOf, type TypeDescriptor, unwrapType } from '../../models/types/binding-type.js';
import { type Rule, rulesOf } from '../../models/validation-metadata.js';
import type { FormChoice } from '../form.js';

/** What a class declares about how one property is edited. */
export interface FieldRules {
  readonly label: string;
  readonly as: ControlType | undefined;
  /** By `required: true`, or by a rule that applies to a blank. */
  readonly isRequired: boolean;
  /** By `@IsOptional`. */
  readonly isOptional: boolean;
  /** Whether it looks like a password, or is kept out of responses by `@Exclude`. */
  readonly isSecret: boolean;
  /** The arguments of each class-validator rule, by the rule's name. */
  readonly own: ReadonlyMap<string, readonly unknown[]>;
  /** The same for the rules about a collection's items. */
  readonly each: ReadonlyMap<string, readonly unknown[]>;
  /** The members of its enum, or the values of its `@IsIn`. */
  readonly choices: readonly FormChoice[] | undefined;
}

export interface EditableProperty {
  readonly plan: PropertyPlan;
  readonly rules: FieldRules;
}

const { CONDITIONAL_VALIDATION, CUSTOM_VALIDATION, IS_DEFINED } = ValidationTypes;
const PASSWORD = /pass(word|wd|phrase|code)|pwd/i;

// A plan is made for one set of groups, so the plan alone is the key.
const byPlan = new WeakMap<ModelPlan, EditableProperty[]>();

/** A model's bindable properties as they are declared: a base class's first. */
export function editablePropertiesOf(model: ModelPlan, groups: readonly string[]): EditableProperty[] {
  let properties = byPlan.get(model);
  if (!properties) {
    const order = lineageOf(model.type).flatMap((owner) => [...rulesOf(owner).keys()]);
    const rules = rulesOf(model.type, groups.length > 0 ? groups : undefined);
    properties = model.properties
      .toSorted((left, right) => order.indexOf(left.property) - order.indexOf(right.property))
      .map((plan) => ({ plan, rules: fieldRulesOf(model.type, plan, rules.get(plan.property) ?? []) }));
    byPlan.set(model, properties);
  }
  return properties;
}

/** The rules of a collection's items. */
export function itemRulesOf(rules: FieldRules, label = rules.label): FieldRules {
  return { ...rules, label, isRequired: false, isOptional: false, own: rules.each };
}

function fieldRulesOf(type: Type, plan: PropertyPlan, rules: readonly Rule[]): FieldRules {
  const { property } = plan;
  const display = displayOf(type, property);
  const conditions = rules.filter((rule) => rule.type === CONDITIONAL_VALIDATION);
  const checks = rules.filter((rule) => rule.type === CUSTOM_VALIDATION || rule.type === IS_DEFINED);
  // Under `@ValidateIf` only the server knows whether a rule applies, so the browser must not enforce it.
  const certain = conditions.every((rule) => rule.name === 'isOptional') ? checks : [];
  const argumentsOf = (isEach: boolean): Map<string, unknown[]> =>
    new Map(
      certain
        .filter(({ each }) => !each === !isEach)
        .map((rule) => [rule.name ?? '', rule.constraints ?? []]),
    );
  return {
    label: display?.label ?? inWords(property),
    as: display?.as,
    isRequired: plan.required || (conditions.length === 0 && checks.length > 0),
    isOptional: !plan.required && conditions.some((rule) => rule.name === 'isOptional'),
    isSecret:
      PASSWORD.test(property) ||
      checks.some(({ name }) => name === 'isStrongPassword') ||
      transformerStorage.findExcludeMetadata(type, property)?.options.toPlainOnly === true,
    own: argumentsOf(false),
    each: argumentsOf(true),
    choices: choicesOf(plan, checks),
  };
}

function choicesOf({ annotations }: PropertyPlan, checks: readonly Rule[]): FormChoice[] | undefined {
  const argumentOf = (name: string): unknown => checks.find((rule) => rule.name === name)?.constraints[0];
  const declared = (annotations.get(BIND_PROPERTY) as BindPropertyOptions | undefined)?.type;
  const validated = argumentOf('isEnum') as object | undefined;
  const members = membersOf(declared) ?? membersOf(validated && enumOf(validated));
  const names = new Map(Array.from(members ?? [], ([name, value]) => [value as unknown, name]));
  const allowed = argumentOf('isIn');
  const values = Array.isArray(allowed) ? (allowed as unknown[]) : members && [...names.keys()];
  return values
    ?.filter((value) => value != null && value !== '')
    .map((value) => {
      const label = names.get(value);
      return label === undefined ? (value as FormChoice) : { value, label };
    });
}

function membersOf(type: unknown): ReadonlyMap<string, string | number> | undefined {
  const descriptor = unwrapType(type) as TypeDescriptor | undefined;
  if (descriptor?.kind === 'array' || descriptor?.kind === 'set') return membersOf(descriptor.item);
  if (descriptor?.kind === 'map') return membersOf(descriptor.value);
  return descriptor?.kind === 'enum' ? descriptor.members : undefined;
}

/** `startDate` and `start_date` are "Start date". A run of capitals, as in `vatID`, is kept. */
function inWords(property: string): string {
  const words = property
    .replace(/(\p{Ll}|\d)(?=\p{Lu})|(\p{Lu})(?=\p{Lu}\p{Ll})|_/gu, '$1$2 ')
    .replace(/\p{Lu}(?=\p{Ll})/gu, (capital) => capital.toLowerCase())
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1);
}
