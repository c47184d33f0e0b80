import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { ModelPlan, PropertyPlan, TypePlan } from './type-plan.js';

/** A copy of a plan in which only the listed properties bind. On a collection, they are those of its items. */
export function restrictTo(plan: TypePlan, include: readonly string[], place: string): TypePlan {
  const restrict = (inner: TypePlan): TypePlan => restrictTo(inner, include, place);
  switch (plan.kind) {
    case 'model':
      return restrictModel(plan, include, place);
    case 'list':
      return { ...plan, item: restrict(plan.item) };
    case 'map':
      return { ...plan, value: restrict(plan.value) };
    case 'custom': {
      let fallback: TypePlan | undefined;
      return { ...plan, fallback: () => (fallback ??= restrict(plan.fallback())) };
    }
    default:
      throw new MvcConfigurationError(
        place,
        `include lists "${include.join('", "')}" under something that is not one known class. Remove it.`,
      );
  }
}

function restrictModel(plan: ModelPlan, include: readonly string[], place: string): ModelPlan {
  // Another letter case is forgiven, but of `code` and `Code` only the one that is listed may bind.
  const propertyOf = (head = ''): PropertyPlan | undefined =>
    plan.properties.find(({ property }) => property === head) ??
    plan.properties.find(({ property }) => property.toLowerCase() === head.toLowerCase());
  const paths = include.map((entry) => entry.split('.'));
  const unknown = paths.find(([head]) => !propertyOf(head));
  if (unknown) {
    const known = plan.properties.map(({ property }) => property).join(', ');
    throw new MvcConfigurationError(
      place,
      `include lists "${unknown[0]}", which ${plan.type.name} does not bind. Use one of: ${known}.`,
    );
  }
  const withheld = new Set(plan.withheld);
  const properties = plan.properties.flatMap((property) => {
    const rests = paths
      .filter(([head]) => propertyOf(head) === property)
      .map((path) => path.slice(1).join('.'));
    if (rests.length === 0) withheld.add(property.property);
    if (rests.length === 0 || rests.includes('')) return rests.length === 0 ? [] : property;
    const restrict = (inner: TypePlan): TypePlan =>
      inner.kind === 'any' ? inner : restrictTo(inner, rests, place);
    const alternatives = property.alternatives?.map(restrict);
    return { ...property, plan: restrictTo(property.plan, rests, place), alternatives };
  });
  return { ...plan, properties, withheld, rest: undefined };
}
