import type { Type } from '@nestjs/common';
import type { TypeHelpOptions, TypeMetadata } from 'class-transformer';
import { Allow } from 'class-validator';
import { annotationsOf } from '../../models/annotations.js';
import { BindNever } from '../../models/bind-property.decorator.js';
import { scalarTypeOf } from '../../models/types/scalar-types.js';
import { rulesOf } from '../../models/validation-metadata.js';
import { baseSubtypeOf, mappingOf } from '../../models/xml-mapping.js';
import { memberNamed } from './keys.js';
import type { ChoicePlan, Member, TypePlan } from './type-plan.js';

interface DiscriminatorMember extends Member {
  readonly baseName?: string;
}

const standIns = new WeakMap<Type, Type>();

/** The plan of a `@Type` whose class depends on the input, or undefined for an ordinary one. */
export function planChoice(
  metadata: TypeMetadata,
  planType: (type: unknown) => TypePlan,
): ChoicePlan | undefined {
  const discriminator = metadata.options?.discriminator;
  if (discriminator) {
    const base = baseSubtypeOf(metadata);
    const member: DiscriminatorMember = {
      ...memberNamed(discriminator.property),
      baseName: base && String(base.name),
    };
    const annotations = annotationsOf(metadata.target as Type, metadata.propertyName);
    const hasKind = mappingOf({ annotations })?.subtypeIn !== undefined;
    const names = discriminator.subTypes.map(({ name }) => String(name));
    const options = discriminator.subTypes.map(({ value }) =>
      planType(hasKind && isEmptyClass(value, discriminator.property) ? standInFor(value) : value),
    );
    return { kind: 'choice', options, discriminator: { member, names } };
  }
  if (!metadata.typeFunction?.length) return undefined;
  return {
    kind: 'choice',
    options: [],
    planFor(owner) {
      const help = {
        object: owner,
        newObject: {},
        property: metadata.propertyName,
      } as TypeHelpOptions;
      const type: unknown = metadata.typeFunction(help);
      return typeof type === 'function' ? planType(type) : undefined;
    },
  };
}

/** The name of the subtype that an XML element with no `xsi:type` has, if there is one. */
export function baseNameOf({ discriminator }: ChoicePlan): string | undefined {
  return (discriminator?.member as DiscriminatorMember | undefined)?.baseName;
}

/** The names of the subtypes that a value, or a list's items, may have. */
export function subtypeNamesIn(plan: TypePlan | undefined): readonly string[] | undefined {
  const item = plan?.kind === 'list' ? plan.item : plan;
  return item?.kind === 'choice' ? item.discriminator?.names : undefined;
}

/** `<Hangup/>` says everything by its name. A class that has fields but declares none is still a mistake. */
function isEmptyClass(type: Type, discriminator: string): boolean {
  if (typeof type !== 'function' || scalarTypeOf(type) || rulesOf(type).size > 0) return false;
  return Object.keys(new type() as object).every((key) => key === discriminator);
}

/**
 * The planner refuses a class that declares nothing. It is given one that makes the same instances, and declares
 * a property that never binds. Decorating the app's own class would let it through everywhere else too.
 */
function standInFor(type: Type): Type {
  const known = standIns.get(type);
  if (known) return known;
  const standIn = class {
    constructor() {
      return new type() as object;
    }
  };
  Object.defineProperty(standIn, 'name', { value: type.name });
  for (const decorator of [Allow(), BindNever()]) decorator(standIn.prototype, 'unbound');
  standIns.set(type, standIn);
  return standIn;
}
