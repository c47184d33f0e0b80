import { quote } from '../../../core/invalid-input.js';
import { Refusal } from '../../../models/types/scalar-type.js';
import { xmlElementType } from '../../../models/types/xml-element.type.js';
import { elementNameOf } from '../../../models/xml-mapping.js';
import type { XElement } from '../../../xml/x-element.js';
import {
  type ChoicePlan,
  isSingleValue,
  type Member,
  type ModelPlan,
  type TypePlan,
} from '../../plan/type-plan.js';
import {
  childrenNamed,
  dataAttributes,
  hasChildElements,
  hasOwnText,
  haveOneName,
  isNamed,
} from './element-lookup.js';
import { locationOf, type MemberLocation } from './member-location.js';

/** The names, in lower case, that show an element to be an item rather than a wrapper. */
interface ItemNames {
  readonly classes: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  /** The properties that hold more than one value. */
  readonly structured: ReadonlySet<string>;
}

const namesByPlan = new WeakMap<TypePlan, ItemNames>();

/** Whether the one element that was sent for a list is around the items, rather than the only item itself. */
export function isWrapper(element: XElement, item: TypePlan): boolean {
  const children = element.elements();
  const isLeafWithData = children.length === 0 && hasOwnText(element);
  if (item.kind === 'scalar' || item.kind === 'list' || item.kind === 'map') return !isLeafWithData;

  const names = item.kind === 'model' || item.kind === 'choice' ? namesOf(item) : undefined;
  if (!names?.properties.size) {
    // With no class to go by, children of one name are items, and those of several are properties.
    return children.length > 0 ? haveOneName(children) : !isLeafWithData && !dataAttributes(element).length;
  }
  const hasItems = children.some((child) => looksLikeItem(child, names));
  const hasOwnData = hasOwnText(element) || hasDeclaredAttribute(element, names);
  const declared = children.find((child) => names.properties.has(fold(child)));
  if (!declared) return hasItems || !hasOwnData;
  // Taken for one item, <lines><qty>2</qty><line>…</line></lines> would lose its lines without a word.
  if (children.some((child) => names.classes.has(fold(child)) && !names.properties.has(fold(child))))
    return true;
  // The items may share their name with one of their properties, as in <lines><item><item>…
  const isRecursive = fold(declared) === fold(element) && names.structured.has(fold(declared));
  return hasItems && !hasOwnData && haveOneName(children) && !isRecursive;
}

/** Whether the one element that was sent for a list holds only text, and so is its only item. */
export function isLoneText(element: XElement, item: TypePlan): boolean {
  const isSimple = item.kind === 'scalar' || dataAttributes(element).length === 0;
  return isSimple && !hasChildElements(element) && hasOwnText(element);
}

/** The items inside a list's wrappers: all their children, or those that `@XmlArray` names. */
export function itemsIn(wrappers: readonly XElement[], location?: MemberLocation): XElement[] | Refusal {
  const { item, itemNamespace } = location ?? {};
  if (itemNamespace === undefined)
    return wrappers.flatMap((wrapper) => (item ? childrenNamed(wrapper, item) : wrapper.elements()));
  const named = wrappers
    .flatMap((wrapper) => wrapper.elements())
    .filter((one) => !item || isNamed(one, item));
  // As with a root, a sender may leave namespaces out altogether.
  const namespace = named.some((one) => one.namespace === itemNamespace) ? itemNamespace : '';
  const items = named.filter((one) => one.namespace === namespace);
  if (items.length > 0 || !named[0]) return items;
  return new Refusal(
    `must have items in the namespace "${itemNamespace}", but ${quote(named[0].namespace)} was sent`,
  );
}

/** Whether an element that was declared as an item is really a wrapper: it holds items, and no item's properties. */
export function cannotBeItem(element: XElement, item: TypePlan): boolean {
  if (!hasChildElements(element) || hasOwnText(element)) return false;
  if (item.kind !== 'model') return item.kind === 'scalar' && item.type !== xmlElementType;
  const names = namesOf(item);
  const hasOwnData =
    hasDeclaredAttribute(element, names) ||
    element.elements().some((child) => names.properties.has(fold(child)));
  return !hasOwnData && holdsItems(element, item);
}

/** Whether an element's children are recognisably the items of a list. */
export function holdsItems(element: XElement, item: TypePlan): boolean {
  if (item.kind !== 'model' && item.kind !== 'choice') return false;
  return isWrapper(element, item) && element.elements().some((child) => looksLikeItem(child, namesOf(item)));
}

function looksLikeItem(element: XElement, names: ItemNames): boolean {
  if (hasDeclaredAttribute(element, names)) return true;
  if (hasChildElements(element)) return element.elements().some((child) => names.properties.has(fold(child)));
  return names.classes.has(fold(element)) && !hasOwnText(element);
}

function hasDeclaredAttribute(element: XElement, { properties }: ItemNames): boolean {
  return dataAttributes(element).some(({ name }) => properties.has(name.toLowerCase()));
}

function namesOf(plan: ModelPlan | ChoicePlan): ItemNames {
  let names = namesByPlan.get(plan);
  if (names) return names;
  const models = (plan.kind === 'model' ? [plan] : plan.options).filter((one) => one.kind === 'model');
  const discriminator = plan.kind === 'choice' ? plan.discriminator?.member : undefined;
  const members: Member[] = models.flatMap((model) => model.properties);
  if (discriminator) members.push(discriminator);
  const named = members.filter((member) => locationOf(member).kind !== 'text');
  const foldedNames = (some: Member[]): Set<string> =>
    new Set(some.flatMap((one) => locationOf(one).foldedNames));
  names = {
    classes: new Set(models.map(({ type }) => elementNameOf(type).toLowerCase())),
    properties: foldedNames(named),
    structured: foldedNames(named.filter((member) => member.plan && !isSingleValue(member.plan))),
  };
  namesByPlan.set(plan, names);
  return names;
}

function fold({ name }: XElement): string {
  return name.toLowerCase();
}
