import type { TypeHelpOptions, TypeMetadata } from 'class-transformer';
import { memberNamed } from './keys.js';
import type { ChoicePlan, TypePlan } from './type-plan.js';

/** The plan of a `@Type` whose class depends on the input, or undefined for an ordinary one. */
export function planChoice(
  metadata: TypeMetadata,
  planType: (type: unknown) => TypePlan,
): ChoicePlan | undefined {
  const discriminator = metadata.options?.discriminator;
  if (discriminator) {
    const member = memberNamed(discriminator.property);
    const names = discriminator.subTypes.map(({ name }) => String(name));
    const options = discriminator.subTypes.map(({ value }) => planType(value));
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
