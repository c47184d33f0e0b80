import { quote } from '../../../core/invalid-input.js';
import { Refusal } from '../../../models/types/scalar-type.js';
import { rootMappingOf } from '../../../models/xml-mapping.js';
import type { XDocument } from '../../../xml/x-document.js';
import type { XElement } from '../../../xml/x-element.js';
import {
  isSingleValue,
  type ListPlan,
  type Member,
  type ModelPlan,
  type TypePlan,
} from '../../plan/type-plan.js';
import type { Input } from '../input.js';
import { TextInput } from '../text.input.js';
import { hasChildElements, isNamed, wanted } from './element-lookup.js';
import { ElementInput, inputOf } from './element.input.js';
import { holdsItems } from './list-wrapper.js';
import { locationOf } from './member-location.js';
import { Place } from './place.js';

const SOAP_NAMESPACES = [
  'http://schemas.xmlsoap.org/soap/envelope/',
  'http://www.w3.org/2003/05/soap-envelope',
];
const [ENVELOPE, BODY, ITEM] = [wanted('Envelope'), wanted('Body'), wanted('item')];
const LIST_ROOT = /^ArrayOf/i;
const NOTHING = new TextInput([]);

/** A whole XML body. Its members are those of the root or, in a SOAP envelope, of the payload. */
export class BodyInput extends ElementInput {
  constructor(readonly document: XDocument) {
    super(soapPayloadOf(document.root) ?? document.root, undefined, Place.ROOT);
  }

  /** A list, dictionary or simple argument may be named after the root itself. A model finds it by `shapedAs`. */
  override member(member: Member): Input | undefined {
    const { element } = this;
    const { plan } = member;
    const found = super.member(member);
    if (found || !plan || plan.kind === 'model') return found;
    const location = locationOf(member);
    const isRoot = !location.isProperty && isNamed(element, location);
    const fits = !isSingleValue(plan) || !hasChildElements(element);
    return isRoot && fits ? inputOf([element], plan, Place.ROOT.member(member.name), location) : undefined;
  }

  shapedAs(plan: TypePlan, isNamedArgument: boolean): Input | Refusal {
    if (plan.kind === 'model') return this.asModel(plan);
    // If the body is no list, a named list argument counts as not sent, as it does with a JSON object.
    if (plan.kind === 'list' && isNamedArgument && !this.isListOf(plan)) return NOTHING;
    return inputOf([this.element], plan, Place.ROOT);
  }

  private asModel(plan: ModelPlan): Input | Refusal {
    const { element } = this;
    const { root } = this.document;
    const mapping = rootMappingOf(plan.type);
    if (!mapping) return new ElementInput(mapsEnvelope(plan) ? root : element, plan, Place.ROOT);

    const name = wanted(mapping.name);
    const isMatch = (one: XElement): boolean =>
      isNamed(one, name) && (!one.namespace || one.namespace === (mapping.namespace ?? one.namespace));
    const own = [element, root].find(isMatch);
    // A SOAP payload is often the operation, with the model inside it.
    const found = own ? [own] : element === root ? [] : element.elements().filter(isMatch);
    if (found.length > 0) return inputOf(found, plan, Place.ROOT);
    const expand = (local: string, uri?: string): string =>
      mapping.namespace && uri ? `{${uri}}${local}` : local;
    const sent = quote(expand(element.name, element.namespace));
    return new Refusal(
      `must be the element "${expand(mapping.name, mapping.namespace)}", but ${sent} was sent`,
    );
  }

  /** Whether the root is a list. Having children is not enough, because a model's element has them too. */
  private isListOf({ item }: ListPlan): boolean {
    const { element } = this;
    return (
      LIST_ROOT.test(element.name) ||
      element.elements().every((child) => isNamed(child, ITEM)) ||
      holdsItems(element, item)
    );
  }
}

/** The one element in a SOAP body, or the body itself if it holds several. */
function soapPayloadOf(root: XElement): XElement | undefined {
  if (!SOAP_NAMESPACES.includes(root.namespace) || !isNamed(root, ENVELOPE)) return undefined;
  const body = root.elements().find((child) => isNamed(child, BODY));
  const parts = body?.elements();
  return parts?.length === 1 ? parts[0] : body;
}

function mapsEnvelope({ properties }: ModelPlan): boolean {
  return properties.some((one) => one.plan.kind === 'model' && locationOf(one).folded === BODY.folded);
}
