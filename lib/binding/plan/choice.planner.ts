import type { TypeHelpOptions, TypeMetadata } from 'class-transformer';
import { memberNamed } from '../input/input.js';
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
    return {
      kind: 'choice',
      options,
      discriminator: { member, names },
      choose(input) {
        const name = input.member(member)?.value;
        return typeof name === 'object' ? undefined : options[names.indexOf(String(name))];
      },
    };
  }
  if (!metadata.typeFunction?.length) return undefined;
  return {
    kind: 'choice',
    options: [],
    choose(_input, owner) {
      const help = {
        object: owner?.raw() ?? {},
        newObject: {},
        property: metadata.propertyName,
      } as TypeHelpOptions;
      const type: unknown = metadata.typeFunction(help);
      return typeof type === 'function' ? planType(type) : undefined;
    },
  };
}
