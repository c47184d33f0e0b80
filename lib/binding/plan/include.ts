import { MvcConfigurationError } from '../../core/configuration.error.js';
import type { ModelPlan, TypePlan } from './type-plan.js';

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
  const paths = include.map((entry) => entry.split('.'));
  const unknown = paths.find(
    ([head = '']) => !plan.properties.some(({ property }) => isSame(property, head)),
  );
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
      .filter(([head = '']) => isSame(property.property, head))
      .map((path) => path.slice(1).join('.'));
    if (rests.length === 0) withheld.add(property.property);
    if (rests.length === 0 || rests.includes('')) return rests.length === 0 ? [] : property;
    return { ...property, plan: restrictTo(property.plan, rests, place) };
  });
  return { ...plan, properties, withheld, rest: undefined };
}

function isSame(left: string, right: string): boolean {
  return left.toLowerCase() === right.toLowerCase();
}
