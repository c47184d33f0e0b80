import type { XElement } from '../../../xml/x-element.js';
import { XSI_NAMESPACE } from '../../../xml/x-node.js';
import { unescapeName } from '../../../xml/xml-characters.js';
import {
  ANY,
  type ChoicePlan,
  isSingleValue,
  type ListPlan,
  type Member,
  type TypePlan,
} from '../../plan/type-plan.js';
import type { Input, Item } from '../input.js';
import {
  attributeNamed,
  childrenNamed,
  dataAttributes,
  hasChildElements,
  hasOwnText,
  haveOneName,
  isNil,
  ownText,
  spelledAs,
  wanted,
} from './element-lookup.js';
import { cannotBeItem, isWrapper } from './list-wrapper.js';
import { ListInput } from './list.input.js';
import { locationOf, type MemberLocation } from './member-location.js';
import { ValueInput } from './value.input.js';

/** The value of an element that has children, which a reader of one value reports as "an object". */
const STRUCTURE = Object.freeze({});
const KEY = wanted('key');

/** An element, seen as what its plan says that it is. With no plan, as what it looks like. */
export class ElementInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;
  readonly value: string | object | null;

  // A binder or a transform may come back for these once for every item of a list.
  private unplanned?: Map<string, Input>;
  private children?: readonly Item[];
  private plain?: Record<string, unknown>;

  constructor(
    protected readonly element: XElement,
    private readonly plan?: TypePlan,
  ) {
    this.value = isNil(element) ? null : hasChildElements(element) ? STRUCTURE : ownText(element);
  }

  get hasMembers(): boolean {
    const { element, plan, value } = this;
    if (typeof value !== 'string') return value !== null;
    if (plan?.kind === 'map') return !hasOwnText(element);
    if (plan?.kind === 'custom' || dataAttributes(element).length > 0) return true;
    const models = (plan?.kind === 'choice' ? plan.options : [plan]).filter((one) => one?.kind === 'model');
    return models.some(({ properties }) => !hasOwnText(element) || properties.some(isText));
  }

  member(member: Member): Input | undefined {
    const { element, plan } = this;
    if (plan?.kind === 'choice' && member === plan.discriminator?.member) {
      return findMember(element, member) ?? impliedKind(element, plan);
    }
    if (member.plan) return findMember(element, member);
    this.unplanned ??= new Map(
      entriesOf(element, undefined, true).map(({ label, input }) => [String(label), input]),
    );
    return this.unplanned.get(member.folded);
  }

  items(repeated: boolean): readonly Item[] | undefined {
    const { element, plan, value } = this;
    if (value === STRUCTURE) return (this.children ??= this.childItems());
    if (!repeated || value === null || plan?.kind === 'map') return undefined;
    // Like a lone form key, it is one item, or the text that a transform is there to split.
    if (plan?.kind !== 'list') return [{ label: undefined, input: this }];
    return [{ label: 0, input: inputOf([element], plan.item) }];
  }

  entries(): readonly Item[] {
    const { element, plan } = this;
    if (plan?.kind !== 'map') return entriesOf(element, plan?.kind === 'model' ? plan.rest : undefined);
    // Beside child elements, attributes describe the dictionary itself.
    return this.value === STRUCTURE ? childEntries(element, plan.value) : entriesOf(element, plan.value);
  }

  raw(): unknown {
    const { element, plan, value } = this;
    const isStructured = value === STRUCTURE || (plan !== undefined && isObjectLike(plan) && this.hasMembers);
    return isStructured ? (this.plain ??= plainObjectOf(element, plan)) : value;
  }

  private childItems(): readonly Item[] | undefined {
    const { element, plan } = this;
    const children = element.elements();
    if (plan?.kind === 'map') return pairsOf(children).items();
    const mayBeList = plan?.kind === 'choice' && plan.options.some(({ kind }) => kind === 'list');
    if (plan && plan.kind !== 'custom' && !mayBeList) return undefined;
    return listOf(haveOneName(children) ? children : [element], undefined).items();
  }
}

/** One entry of a dictionary. In `<entry key="fig">4</entry>`, the element is its own value. */
class PairInput extends ElementInput {
  override member(member: Member): Input | undefined {
    const { element } = this;
    const found = findMember(element, member);
    if (found || member.folded !== 'value' || !attributeNamed(element, KEY)) return found;
    const { plan } = member;
    // As a dictionary, it would take its own key for that of an inner pair.
    return plan?.kind === 'map' ? new ElementInput(element, plan) : inputOf([element], plan);
  }
}

/** What the elements of one name amount to under a plan. */
export function inputOf(elements: readonly XElement[], plan?: TypePlan, location?: MemberLocation): Input {
  if (plan?.kind === 'list') return listInputOf(elements, plan, location);
  const only = elements.length === 1 ? elements[0] : undefined;
  if (plan?.kind === 'map' && (!only || attributeNamed(only, KEY))) return pairsOf(elements);
  return only ? new ElementInput(only, plan) : listOf(elements, plan);
}

function listInputOf(elements: readonly XElement[], plan: ListPlan, location?: MemberLocation): Input {
  const only = elements.length === 1 ? elements[0] : undefined;
  if (location?.kind === 'element') {
    return listOf(only && cannotBeItem(only, plan.item) ? only.elements() : elements, plan.item);
  }
  if (only && (isNil(only) || isLoneText(only, plan.item))) {
    // With no plan its item has no index, which leaves `@BindList` free to split it.
    return new ElementInput(
      only,
      location?.isProperty === false && isSingleValue(plan.item) ? undefined : plan,
    );
  }
  const isWrapped = location?.kind === 'array' || (only !== undefined && isWrapper(only, plan.item));
  const item = location?.item;
  const itemsIn = (wrapper: XElement): XElement[] =>
    item ? childrenNamed(wrapper, item) : wrapper.elements();
  return listOf(isWrapped ? elements.flatMap(itemsIn) : elements, plan.item);
}

function findMember(element: XElement, member: Member): Input | undefined {
  const { plan } = member;
  const location = locationOf(member);
  if (location.kind === 'text') {
    return hasChildElements(element) && !hasOwnText(element)
      ? undefined
      : new ValueInput(ownText(element), plan);
  }
  const children = location.kind === 'attribute' ? undefined : childrenNamed(element, location);
  if (children?.length) {
    return inputOf(plan?.kind === 'list' ? children : spelledAs(location, children), plan, location);
  }
  const attribute =
    !location.kind || location.kind === 'attribute' ? attributeNamed(element, location) : undefined;
  return attribute && new ValueInput(attribute.value, plan);
}

function listOf(elements: readonly XElement[], plan: TypePlan | undefined): ListInput {
  return new ListInput(elements.map((element) => inputOf([element], plan)));
}

function pairsOf(elements: readonly XElement[]): ListInput {
  return new ListInput(elements.map((element) => new PairInput(element)));
}

function childEntries(element: XElement, plan: TypePlan | undefined, foldsCase = false): Item[] {
  const groups = new Map<string, XElement[]>();
  for (const child of element.elements()) {
    const label = labelOf(child.name, foldsCase);
    if (!groups.get(label)?.push(child)) groups.set(label, [child]);
  }
  return Array.from(groups, ([label, group]) => ({ label, input: inputOf(group, plan) }));
}

/** Attributes come first, so that a child of the same name replaces one. */
function entriesOf(element: XElement, plan: TypePlan | undefined, foldsCase = false): Item[] {
  const attributes = dataAttributes(element).map(({ name, value }) => ({
    label: labelOf(name, foldsCase),
    input: new ValueInput(value, plan),
  }));
  return [...attributes, ...childEntries(element, plan, foldsCase)];
}

/** Declared properties go by their own names, and text beside attributes or children by `_`, as in xml2js. */
function plainObjectOf(element: XElement, plan: TypePlan | undefined): Record<string, unknown> {
  const properties = plan?.kind === 'model' ? plan.properties : [];
  const claimed = new Set(properties.map((property) => locationOf(property).folded));
  const entries = [
    ...entriesOf(element, plan?.kind === 'map' ? plan.value : ANY).filter(
      ({ label }) => label !== '__proto__' && !claimed.has(String(label).toLowerCase()),
    ),
    ...properties.map((property) => ({ label: property.name, input: findMember(element, property) })),
  ].flatMap(({ label, input }) => (input ? [[label, input.raw()]] : []));
  if (hasOwnText(element) && !properties.some(isText)) entries.push(['_', ownText(element)]);
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/** With no discriminator in it, `xsi:type` or the element's own name says which class it is. */
function impliedKind(element: XElement, { discriminator }: ChoicePlan): Input | undefined {
  const type = element.attribute('type', XSI_NAMESPACE)?.trim();
  const folded = (type?.slice(type.indexOf(':') + 1) ?? element.name).toLowerCase();
  const name = discriminator?.names.find((one) => one.toLowerCase() === folded);
  return name === undefined ? undefined : new ValueInput(name);
}

function isLoneText(element: XElement, item: TypePlan): boolean {
  const isSimple = item.kind === 'scalar' || dataAttributes(element).length === 0;
  return isSimple && !hasChildElements(element) && hasOwnText(element);
}

function isObjectLike({ kind }: TypePlan): boolean {
  return kind === 'model' || kind === 'map' || kind === 'choice' || kind === 'any';
}

function isText(property: Member): boolean {
  return locationOf(property).kind === 'text';
}

function labelOf(name: string, foldsCase: boolean): string {
  const label = name.includes('_x') ? unescapeName(name) : name;
  return foldsCase ? label.toLowerCase() : label;
}
