import { mappingOf } from '../../../models/xml-mapping.js';
import type { XmlKind } from '../../../xml/mapping.options.js';
import type { XElement } from '../../../xml/x-element.js';
import { splitName, XSI_NAMESPACE } from '../../../xml/x-node.js';
import { unescapeName } from '../../../xml/xml-characters.js';
import { baseNameOf } from '../../plan/choice.planner.js';
import type { ChoicePlan, Member, TypePlan } from '../../plan/type-plan.js';
import { ValueInput } from './value.input.js';

/**
 * The discriminator's value for an element that has no child or attribute for it. With a `kind` it also fills
 * the subclass's property of that name, as JSON would, unless a decorator gives that property a place of its own.
 */
export function impliedDiscriminator(
  element: XElement,
  plan: ChoicePlan,
  member: Member,
  kind?: XmlKind,
): ValueInput | undefined {
  const isMeant = member === plan.discriminator?.member || (kind !== undefined && !mappingOf(member));
  const name = isMeant ? subtypeNameOf(element, plan, kind) : undefined;
  return name === undefined ? undefined : new ValueInput(name);
}

/** The plans that an element may be read by: all of them, or the one that its `kind` names. */
export function possiblePlansOf(element: XElement, plan: ChoicePlan, kind?: XmlKind): readonly TypePlan[] {
  if (!kind) return plan.options;
  const name = subtypeNameOf(element, plan, kind);
  return plan.options.filter((_, index) => plan.discriminator?.names[index] === name);
}

/**
 * The name of the subclass that an element's `xsi:type` or own name stands for, as the discriminator spells it.
 * `kind` says which of the two to go by. Without it, that is `xsi:type` if there is one.
 */
function subtypeNameOf(element: XElement, plan: ChoicePlan, kind?: XmlKind): string | undefined {
  const names = plan.discriminator?.names ?? [];
  const find = (sent: string): string | undefined => {
    const [name, folded] = [unescapeName(sent), unescapeName(sent).toLowerCase()];
    return names.includes(name) ? name : names.find((one) => one.toLowerCase() === folded);
  };
  const type = kind === 'element' ? undefined : element.attribute('type', XSI_NAMESPACE);
  if (type !== undefined) return find(splitName(type)[1]);
  if (kind !== 'xsi:type') return find(element.name);
  // `omitNamespaces` writes `xsi:type` as `type`, or as `xsi_type` where the class has a `type` of its own.
  const plain = element.attribute('xsi_type', '') ?? element.attribute('type', '');
  return (plain && find(plain)) || baseNameOf(plan);
}
