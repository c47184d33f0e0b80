import { quote } from '../../../core/invalid-input.js';
import type { XElement } from '../../../xml/x-element.js';
import { qualifiedName } from '../../../xml/x-node.js';
import type { TypePlan } from '../../plan/type-plan.js';
import { attributeNamed, DATA_CONTRACT_NAMESPACE, wanted } from './element-lookup.js';
import { locationOf } from './member-location.js';

const REF = wanted('Ref', DATA_CONTRACT_NAMESPACE);

/**
 * Why an element cannot be read, if it is one of .NET's references to an earlier object. Following them would let
 * a small body grow without limit, and passing over them would bind null or an empty model.
 */
export function referenceProblem(element: XElement, plan: TypePlan | undefined): string | undefined {
  const reference = attributeNamed(element, REF);
  if (!reference || mapsReference(plan)) return undefined;
  const written = `${qualifiedName(reference).slice(-60)}=${quote(reference.value)}`;
  return `must be written in full, but the reference ${written} was sent. References are not followed`;
}

/** A class that maps the attribute follows references itself. */
function mapsReference(plan: TypePlan | undefined): boolean {
  if (plan?.kind === 'list') return mapsReference(plan.item);
  const locations = plan?.kind === 'model' ? plan.properties.map(locationOf) : [];
  return locations.some(({ folded, namespace }) => folded === REF.folded && namespace === REF.namespace);
}
