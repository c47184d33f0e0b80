import type { Type } from '@nestjs/common';
import { ValidationTypes } from 'class-validator';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { BIND_PROPERTY, type BindPropertyOptions } from '../../models/bind-property.decorator.js';
import { type DeclaredProperty, hasExclusions } from '../../models/declared-property.js';
import type { SourceName } from '../../models/source-name.js';
import { fitToDesignType, inferType, isVague } from '../../models/type-inference.js';
import { type BindingType, type TypeDescriptor, unwrapType } from '../../models/types/binding-type.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { BindOptions } from '../contracts/binding.options.js';
import type { ModelBinder } from '../contracts/model-binder.js';
import { checkDecoratorArguments } from '../contracts/options-check.js';
import { planChoice } from './choice.planner.js';
import { distinguishedFrom, membersOfKey } from './keys.js';
import {
  alternativesOf,
  staysText,
  textWarning,
  transformInputOf,
  withLeaf,
  withRules,
} from './property-hints.js';
import { ANY, type ModelPlan, type PropertyPlan, type TypePlan } from './type-plan.js';

export interface TypePlannerSettings {
  readonly declaredBy: (type: Type) => readonly DeclaredProperty[];
  readonly bindersByType: ReadonlyMap<unknown, ProviderSource<ModelBinder>>;
  sourcesOf(from: NonNullable<BindOptions['from']>, place: string): readonly SourceName[];
  warn(message: string): void;
}

const TYPE_ONLY_IMPORT =
  'TypeScript recorded its type as Function, as it does for a class that comes from `import type`. ' +
  'Import the class without `type`.';
const PROPERTY_OPTIONS: readonly (keyof BindPropertyOptions)[] = [
  'type',
  'required',
  'allowMarkup',
  'name',
  'from',
];

/** Why a type that was not named is unknown, and what to do about it. */
export function unrecordedTypeAdvice(designType: unknown, example: string): string {
  return designType === undefined
    ? 'the compiler recorded no type for it. Turn on emitDecoratorMetadata, which esbuild and tsx lack, and look ' +
        `for a circular import, or name its type, as in ${example}.`
    : "TypeScript does not record an interface, a union, a collection's items or a class from `import type`. " +
        `Declare it as a class, or name its type, as in ${example}.`;
}

/** Turns types into plans, each class once. */
export class TypePlanner {
  private readonly models = new Map<Type, ModelPlan>();

  constructor(private readonly settings: TypePlannerSettings) {}

  /** `place` says, in an error, who named the type. */
  plan(wrapped: unknown, place: string, isNamed = true): TypePlan {
    const type = unwrapType(wrapped);
    const binder = this.settings.bindersByType.get(type);
    if (!binder) return this.planWithoutBinder(type, place, isNamed);
    const fallback = (): TypePlan => this.planWithoutBinder(type, place, isNamed);
    return { kind: 'custom', type: type as BindingType, binder, fallback };
  }

  planWithoutBinder(type: unknown, place: string, isNamed = true): TypePlan {
    const scalar = scalarTypeOf(type);
    if (scalar) return { kind: 'scalar', type: scalar, acceptsJsonText: isNamed };
    if (type === Object) return ANY;
    if (typeof type === 'function' && !isVague(type)) return this.planModel(type as Type, place);

    const descriptor = type as TypeDescriptor | undefined;
    if (descriptor?.kind === 'array' || descriptor?.kind === 'set') {
      return {
        kind: 'list',
        item: this.plan(descriptor.item, place, isNamed),
        isSet: descriptor.kind === 'set',
      };
    }
    if (descriptor?.kind !== 'map') {
      throw new MvcConfigurationError(
        place,
        type === undefined
          ? 'its type is undefined, which usually means a circular import. Write it as () => TheClass.'
          : 'its type is not one that binds. Give a class, a simple type, enumOf, arrayOf, setOf or mapOf.',
      );
    }
    const key = this.planWithoutBinder(unwrapType(descriptor.key), place);
    if (key.kind !== 'scalar' || key.type.name === 'file' || key.type.name === 'bytes') {
      throw new MvcConfigurationError(
        place,
        'a dictionary key must be a simple type, such as String or Int.',
      );
    }
    return { kind: 'map', key, value: this.plan(descriptor.value, place, isNamed) };
  }

  private planModel(type: Type, place: string): ModelPlan {
    const known = this.models.get(type);
    if (known) return known;
    const declared = this.settings.declaredBy(type);
    if (type === Function) throw new MvcConfigurationError(place, TYPE_ONLY_IMPORT);
    if (declared.length === 0) {
      throw new MvcConfigurationError(
        place,
        `${type.name} declares no property, so nothing would bind. ` +
          'Put @BindProperty() or a class-validator decorator on each property that may be posted.',
      );
    }
    const properties: PropertyPlan[] = [];
    const withheld = new Set(declared.filter((one) => !one.isBindable).map((one) => one.property));
    const plan: ModelPlan = { kind: 'model', type, properties, withheld };
    // Stored before its properties are planned, because they may lead back to it.
    this.models.set(type, plan);
    for (const one of declared.filter(({ isBindable }) => isBindable)) {
      const fullName = `${type.name}.${one.property}`;
      const names = declared
        .filter(({ options }) => String(options.from) === String(one.options.from))
        .map(({ name }) => name);
      const property = this.planProperty(one, names, `${place}, ${fullName}`);
      if (property.plan === ANY && staysText(one)) this.settings.warn(textWarning(fullName, one.designType));
      properties.push(property);
    }
    return plan;
  }

  private planProperty(declared: DeclaredProperty, names: readonly string[], place: string): PropertyPlan {
    const { property, name, label, options, rules, annotations, transforms, isExposed } = declared;
    checkDecoratorArguments(place, [options], PROPERTY_OPTIONS);
    const { isExact, sharedWith } = distinguishedFrom(name, names);
    const path = membersOfKey(name).map((member, index, all) =>
      index < all.length - 1 ? member : { ...member, isExact, sharedWith },
    );
    // `PartialType` makes a property optional by adding a condition to it.
    const isOptional = rules.some((rule) => rule.name === 'isOptional');
    const plan = withRules(this.planPropertyType(declared, place), declared);
    return {
      name,
      folded: name.toLowerCase(),
      isExact,
      sharedWith,
      property,
      label,
      plan,
      alternatives: alternativesOf(plan, declared),
      transformInput: transformInputOf(plan, declared),
      annotations,
      path: path.length > 1 ? path : undefined,
      sources: options.from === undefined ? undefined : this.settings.sourcesOf(options.from, place),
      required: options.required === true && !isOptional,
      allowMarkup: options.allowMarkup === true,
      transforms,
      isTypeNamed: options.type !== undefined || declared.typeMetadata !== undefined,
      isExposed,
    };
  }

  private planPropertyType(declared: DeclaredProperty, place: string): TypePlan {
    const { options, rules, designType, typeMetadata, annotations } = declared;
    if ('type' in options) {
      const type = unwrapType(options.type) as BindingType | undefined;
      return this.plan(type && fitToDesignType(type, designType), place);
    }
    const choice = typeMetadata && planChoice(typeMetadata, (type) => this.plan(type, place));
    if (choice) return withLeaf(this.plan(inferType(rules, designType, Object), place), choice);

    const named = typeMetadata?.typeFunction?.() as BindingType | undefined;
    const type = inferType(rules, designType, named);
    const leaf = leafOf(type);
    const isTransformed = declared.transforms.length > 0;
    if (annotations.has(BIND_PROPERTY) && rules.length === 1 && leaf === Object && !named && !isTransformed) {
      throw new MvcConfigurationError(
        place,
        unrecordedTypeAdvice(designType, '@BindProperty({ type: arrayOf(String) })'),
      );
    }
    // As under ValidationPipe, a class with no rules of its own is left to the property's transforms and rules. But if
    // the app expects its members to be filtered, it is planned as a model, so that start-up says what is missing.
    const isFiltered =
      declared.hasBindingDecorator || rules.some((rule) => rule.type === ValidationTypes.NESTED_VALIDATION);
    if (this.isUndeclaredClass(leaf) && (isTransformed || !(isFiltered || hasExclusions(leaf))))
      return this.plan(inferType(rules, designType, Object), place);
    return this.plan(type, place, named !== undefined || annotations.has(BIND_PROPERTY));
  }

  /** Whether it is a class that has no property to bind, and no binder. */
  isUndeclaredClass(type: unknown): type is Type {
    if (
      typeof type !== 'function' ||
      type === Object ||
      scalarTypeOf(type) ||
      this.settings.bindersByType.has(type)
    )
      return false;
    return this.settings.declaredBy(type as Type).length === 0;
  }
}

function leafOf(type: BindingType): unknown {
  if (typeof type !== 'object') return type;
  if (type.kind === 'array' || type.kind === 'set') return leafOf(type.item);
  return type.kind === 'map' ? leafOf(type.value) : type;
}
