import type { Type } from '@nestjs/common';
import type { Transform } from '../../models/declared-property.js';
import type { SourceName } from '../../models/source-name.js';
import type { BindingType } from '../../models/types/binding-type.js';
import type { ScalarType } from '../../models/types/scalar-type.js';
import type { Rule } from '../../models/validation-metadata.js';
import type { ProviderSource } from '../../platform/nest/provider.locator.js';
import type { ModelBinder } from '../contracts/model-binder.js';
import type { JsonSchema } from '../contracts/standard-schema.js';

/** How to read one type, worked out at start-up. */
export type TypePlan = ScalarPlan | ListPlan | MapPlan | ModelPlan | ChoicePlan | CustomPlan | AnyPlan;

export interface ScalarPlan {
  readonly kind: 'scalar';
  readonly type: ScalarType;
  /**
   * Whether JSON may send it as a string. True where the app named the type, as `@Type(() => Number)` does;
   * false where it was inferred, so that `@IsInt()` refuses `"5"` as it does under `ValidationPipe`.
   */
  readonly acceptsJsonText: boolean;
  /** Set where `@Type` names it, which converts one JSON type to another, as a number to a `Date`. */
  readonly convertsJson?: boolean;
  /** A rule such as `@IsInt({ message })`, whose own message stands in for ours when the value does not convert. */
  readonly typeRule?: Rule;
  /** Set where a schema judges the value, so that what JSON has typed is passed on as it is. */
  readonly passesJson?: boolean;
}

export interface ListPlan {
  readonly kind: 'list';
  readonly item: TypePlan;
  readonly isSet: boolean;
}

export interface MapPlan {
  readonly kind: 'map';
  readonly key: ScalarPlan;
  readonly value: TypePlan;
  /** Set for a `Record`, which binds to a plain object. `refused` where the rules are those of one model. */
  readonly record?: 'bound' | 'refused';
}

export interface ModelPlan {
  readonly kind: 'model';
  readonly type: Type;
  /** Only those that may bind. */
  readonly properties: readonly PropertyPlan[];
  /** Declared, but kept from binding by `@BindNever`, `@Exclude` or `include`. */
  readonly withheld: ReadonlySet<string>;
  /** How any other member is read. Only a schema's objects have this; a class binds what it declares. */
  readonly rest?: TypePlan;
}

/** A type that depends on what was posted. It has one of `discriminator`, `planFor` and `schemas`. */
export interface ChoicePlan {
  readonly kind: 'choice';
  /** The classes that are known at start-up. */
  readonly options: readonly TypePlan[];
  /** The member that says which class it is, and the value that stands for each of `options`. */
  readonly discriminator?: {
    readonly member: Member;
    readonly names: readonly string[];
  };
  /** A `@Type` function that picks the class from the object that was posted around the value. */
  readonly planFor?: (owner: unknown) => TypePlan | undefined;
  /** For a schema's union, the alternative that each of `options` was planned from. */
  readonly schemas?: readonly JsonSchema[];
}

/** A type that `binding.binders` hands to a binder. */
export interface CustomPlan {
  readonly kind: 'custom';
  readonly type: BindingType;
  readonly binder: ProviderSource<ModelBinder>;
  /** How it would bind without the binder. Planned on first use, since many such types cannot. */
  fallback(): TypePlan;
}

/** No type is known, so whatever was sent is passed on. */
export interface AnyPlan {
  readonly kind: 'any';
}

export const ANY: AnyPlan = { kind: 'any' };

/** What a reader asks an input for. */
export interface Member {
  /** The name on the wire. */
  readonly name: string;
  /** The same in lower case. */
  readonly folded: string;
  /** Set where another property's name differs only in letter case, so that each takes its own spelling. */
  readonly isExact?: boolean;
  /** Where another member's name continues this one, as `page.size` does `page`, the next segments in lower case. */
  readonly sharedWith?: readonly string[];
  /** What it will be read as. XML needs this to tell one child from a list of one. */
  readonly plan?: TypePlan;
  /** The property's decorators, by kind, for formats that have their own. */
  readonly annotations?: ReadonlyMap<string, unknown>;
}

export interface PropertyPlan extends Member {
  /** The name on the class. */
  readonly property: string;
  /** From `@Display`. */
  readonly label?: string;
  readonly plan: TypePlan;
  /** For a union, what else it may be. One is used where the input has its shape and not that of `plan`. */
  readonly alternatives?: readonly TypePlan[];
  readonly annotations: ReadonlyMap<string, unknown>;
  /** Set when the name on the wire is itself a path, such as `page.size`. */
  readonly path?: readonly Member[];
  /** Set when it binds from its own sources rather than with the rest of the model. */
  readonly sources?: readonly SourceName[];
  readonly required: boolean;
  readonly allowMarkup: boolean;
  readonly transforms: readonly Transform[];
  /** Whether the app named the type, so that it is converted before the transforms see it. */
  readonly isTypeNamed: boolean;
  /** What the transforms get, where a rule makes `plan` narrower: `@Type(() => Number)` beside `@IsInt()`. */
  readonly transformInput?: TypePlan;
  /** class-transformer runs the transforms of an `@Expose`d property even when nothing was sent. */
  readonly isExposed: boolean;
  /** What a blank field gives, where that is not null. */
  readonly blank?: { readonly value: unknown };
}

/** Whether it binds from one value, so that a repeated key can carry a list of it. */
export function isSingleValue({ kind }: TypePlan): boolean {
  return kind === 'scalar' || kind === 'any' || kind === 'custom';
}

/** Every model that can be reached from a plan, itself included. */
export function modelsIn(plan: TypePlan, found = new Set<ModelPlan>()): ReadonlySet<ModelPlan> {
  if (plan.kind === 'list') modelsIn(plan.item, found);
  if (plan.kind === 'map') modelsIn(plan.value, found);
  if (plan.kind === 'choice') for (const option of plan.options) modelsIn(option, found);
  if (plan.kind === 'model' && !found.has(plan)) {
    found.add(plan);
    for (const property of plan.properties) modelsIn(property.plan, found);
  }
  return found;
}
