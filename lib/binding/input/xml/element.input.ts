import { Refusal } from '../../../models/types/scalar-type.js';
import { xmlElementType } from '../../../models/types/xml-element.type.js';
import type { XElement } from '../../../xml/x-element.js';
import { ANY, isSingleValue, type ListPlan, type Member, type TypePlan } from '../../plan/type-plan.js';
import type { Input, Item } from '../input.js';
import { isLonePair, KEY, lostKeyProblem } from './dictionary-keys.js';
import {
  attributeNamed,
  childrenByLabel,
  childrenNamed,
  childrenNamedAny,
  dataAttributes,
  hasChildElements,
  hasOwnText,
  haveOneName,
  isNil,
  labelOf,
  ownText,
  spelledAs,
} from './element-lookup.js';
import { cannotBeItem, isLoneText, isWrapper, itemsIn } from './list-wrapper.js';
import { ListInput } from './list.input.js';
import { locationOf, type MemberLocation } from './member-location.js';
import { referenceProblem } from './object-reference.js';
import type { Place } from './place.js';
import { RefusedInput } from './refused.input.js';
import { simpleValueOf } from './simple-value.js';
import { impliedDiscriminator, possiblePlansOf } from './subtype-lookup.js';
import { ValueInput } from './value.input.js';

/** The value of an element that has children, which a reader of one value reports as "an object". */
const STRUCTURE = Object.freeze({});

/** An XML element, read as the type that its plan gives. With no plan, its content decides. */
export class ElementInput implements Input {
  readonly format = 'xml';
  readonly isCultured = false;
  readonly value: string | object | null;

  // A binder or a transform may come back for these once for every item of a list.
  private unplanned?: Map<string, Input>;
  private children?: readonly Item[];

  constructor(
    protected readonly element: XElement,
    private readonly plan: TypePlan | undefined,
    protected readonly place: Place,
  ) {
    if (isNil(element)) this.value = null;
    else if (plan?.kind === 'scalar' && plan.type === xmlElementType) this.value = element;
    else this.value = hasChildElements(element) ? STRUCTURE : simpleValueOf(ownText(element), plan);
  }

  get hasMembers(): boolean {
    const { element, plan, value } = this;
    if (typeof value !== 'string') return value !== null;
    if (plan?.kind === 'map') return !hasOwnText(element);
    if (plan?.kind === 'custom' || dataAttributes(element).length > 0) return true;
    const options = plan?.kind === 'choice' ? possiblePlansOf(element, plan, this.place.subtypeIn) : [plan];
    const models = options.filter((one) => one?.kind === 'model');
    return models.some(({ properties }) => !hasOwnText(element) || properties.some(isText));
  }

  member(member: Member): Input | undefined {
    const { element, plan, place } = this;
    if (plan?.kind === 'choice' && member.name === plan.discriminator?.member.name) {
      // With a `kind`, a child of the discriminator's name is only data, for a property to read.
      const isOnlyData = place.subtypeIn && member === plan.discriminator.member;
      const sent = isOnlyData ? undefined : findMember(element, member, place);
      return sent ?? impliedDiscriminator(element, plan, member, place.subtypeIn);
    }
    if (member.plan) return findMember(element, member, place);
    this.unplanned ??= new Map(
      entriesOf(element, undefined, place, true).map(({ label, input }) => [String(label), input]),
    );
    return this.unplanned.get(member.folded);
  }

  items(repeated: boolean): readonly Item[] | undefined {
    const { element, plan, value } = this;
    if (value === STRUCTURE) return (this.children ??= this.childItems());
    if (!repeated || value === null || plan?.kind === 'map') return undefined;
    // A lone element is a list of one item. A transform may still split its text, as with a form key.
    if (plan?.kind !== 'list') return [{ label: undefined, input: this }];
    return [{ label: 0, input: inputOf([element], plan.item, this.place.item(0)) }];
  }

  entries(): readonly Item[] {
    const { element, plan, place } = this;
    if (plan?.kind !== 'map')
      return entriesOf(element, plan?.kind === 'model' ? plan.rest : undefined, place);
    const problem = lostKeyProblem(element, plan.value);
    if (problem) return new RefusedInput(place, problem).entries();
    // Beside child elements, attributes describe the dictionary itself.
    return (this.value === STRUCTURE ? childEntries : entriesOf)(element, plan.value, place);
  }

  raw(): unknown {
    const { element, plan, value } = this;
    const isStructured = value === STRUCTURE || (plan !== undefined && isObjectLike(plan) && this.hasMembers);
    if (isStructured) return sharedPlainObjectOf(element, plan, this.place);
    return value === null || value === element ? value : ownText(element);
  }

  private childItems(): readonly Item[] | undefined {
    const { element, plan, place } = this;
    const children = element.elements();
    if (plan?.kind === 'map') return pairsOf(children, place).items();
    const mayBeList = plan?.kind === 'choice' && plan.options.some(({ kind }) => kind === 'list');
    if (plan && plan.kind !== 'custom' && !mayBeList) return undefined;
    return listOf(haveOneName(children) ? children : [element], undefined, place).items();
  }
}

/** One entry of a dictionary. In `<entry key="fig">4</entry>`, the element is its own value. */
class PairInput extends ElementInput {
  override member(member: Member): Input | undefined {
    const { element, place } = this;
    const found = findMember(element, member, place);
    if (found || member.folded !== 'value' || !attributeNamed(element, KEY)) return found;
    const { plan } = member;
    // Bypass `inputOf` for a dictionary value, or this entry's key would be taken for that of an inner pair.
    return plan?.kind === 'map' ? new ElementInput(element, plan, place) : inputOf([element], plan, place);
  }
}

/** The input for all the elements of one name, read by this plan. */
export function inputOf(
  elements: readonly XElement[],
  plan: TypePlan | undefined,
  place: Place,
  location?: MemberLocation,
): Input {
  const only = elements.length === 1 ? elements[0] : undefined;
  const reference = only && referenceProblem(only, plan);
  if (reference) return new RefusedInput(place, reference);
  if (plan?.kind === 'list') return listInputOf(elements, plan, place, location);
  if (plan?.kind === 'map' && (!only || isLonePair(only))) return pairsOf(elements, place);
  if (only) return new ElementInput(only, plan, place);
  if (!location?.subtypeIn) return listOf(elements, plan, place);
  return new RefusedInput(place, `must be one element, but ${elements.length} were sent`);
}

function listInputOf(
  elements: readonly XElement[],
  plan: ListPlan,
  place: Place,
  location?: MemberLocation,
): Input {
  const only = elements.length === 1 ? elements[0] : undefined;
  if (location?.kind === 'element')
    return listOf(only && cannotBeItem(only, plan.item) ? only.elements() : elements, plan.item, place);
  if (only && (isNil(only) || isLoneText(only, plan.item))) {
    // With no plan its item has no index, which leaves `@BindList` free to split it.
    const isArgument = location?.isProperty === false && isSingleValue(plan.item);
    return new ElementInput(only, isArgument ? undefined : plan, place);
  }
  const isWrapped = location?.kind === 'array' || (only !== undefined && isWrapper(only, plan.item));
  const items = isWrapped ? itemsIn(elements, location) : elements;
  return items instanceof Refusal ? new RefusedInput(place, items.reason) : listOf(items, plan.item, place);
}

function findMember(element: XElement, member: Member, owner: Place): Input | undefined {
  const { plan } = member;
  const location = locationOf(member);
  const { kind, subtypes } = location;
  if (kind === 'text')
    return hasChildElements(element) && !hasOwnText(element)
      ? undefined
      : new ValueInput(ownText(element), plan);
  if (kind !== 'attribute') {
    const children = subtypes ? childrenNamedAny(element, subtypes) : childrenNamed(element, location);
    const chosen = subtypes || plan?.kind === 'list' ? children : spelledAs(location, children);
    if (chosen.length > 0) return inputOf(chosen, plan, owner.member(member.name, location), location);
  }
  const attribute = !kind || kind === 'attribute' ? attributeNamed(element, location) : undefined;
  return attribute && new ValueInput(attribute.value, plan);
}

function listOf(elements: readonly XElement[], plan: TypePlan | undefined, place: Place): ListInput {
  return new ListInput(elements.map((element, index) => inputOf([element], plan, place.item(index))));
}

function pairsOf(elements: readonly XElement[], place: Place): ListInput {
  return new ListInput(
    elements.map((element, index) => new PairInput(element, undefined, place.item(index))),
  );
}

function childEntries(
  element: XElement,
  plan: TypePlan | undefined,
  place: Place,
  foldsCase = false,
): Item[] {
  return Array.from(childrenByLabel(element, foldsCase), ([label, group]) => ({
    label,
    input: inputOf(group, plan, place.item(label)),
  }));
}

/** Attributes come first, so that a child of the same name replaces one. */
function entriesOf(element: XElement, plan: TypePlan | undefined, place: Place, foldsCase = false): Item[] {
  const attributes = dataAttributes(element).map(({ name, value }) => ({
    label: labelOf(name, foldsCase),
    input: new ValueInput(value, plan),
  }));
  return [...attributes, ...childEntries(element, plan, place, foldsCase)];
}

const plainObjects = new WeakMap<XElement, Map<TypePlan | undefined, object>>();

/** Kept by element, or each level of a recursive model whose `@Transform` reads `obj` would copy all below it. */
function sharedPlainObjectOf(element: XElement, plan: TypePlan | undefined, place: Place): object {
  const byPlan = plainObjects.get(element) ?? new Map<TypePlan | undefined, object>();
  const plain = byPlan.get(plan) ?? plainObjectOf(element, plan, place);
  plainObjects.set(element, byPlan.set(plan, plain));
  return plain;
}

/** Declared properties go by their own names, and text beside attributes or children by `_`, as in xml2js. */
function plainObjectOf(element: XElement, plan: TypePlan | undefined, place: Place): Record<string, unknown> {
  const properties = plan?.kind === 'model' ? plan.properties : [];
  const claimed = new Set(properties.flatMap((property) => locationOf(property).foldedNames));
  const entries = [
    ...entriesOf(element, plan?.kind === 'map' ? plan.value : ANY, place).filter(
      ({ label }) => label !== '__proto__' && !claimed.has(String(label).toLowerCase()),
    ),
    ...properties.map((property) => ({ label: property.name, input: findMember(element, property, place) })),
  ].flatMap(({ label, input }) => (input ? [[label, input.raw()]] : []));
  if (hasOwnText(element) && !properties.some(isText)) entries.push(['_', ownText(element)]);
  return Object.fromEntries(entries) as Record<string, unknown>;
}

function isObjectLike({ kind }: TypePlan): boolean {
  return kind === 'model' || kind === 'map' || kind === 'choice' || kind === 'any';
}

function isText(property: Member): boolean {
  return locationOf(property).kind === 'text';
}
