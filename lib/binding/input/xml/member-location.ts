import { mappingOf, type XmlMapping } from '../../../models/xml-mapping.js';
import type { XmlKind } from '../../../xml/mapping.options.js';
import { escapeName } from '../../../xml/xml-characters.js';
import { subtypeNamesIn } from '../../plan/choice.planner.js';
import type { Member } from '../../plan/type-plan.js';
import { wanted, type WantedName } from './element-lookup.js';

/** Where in an element a member is looked for. With no `kind`, among its children and then its attributes. */
export interface MemberLocation extends WantedName {
  readonly kind: XmlMapping['kind'] | undefined;
  readonly item: WantedName | undefined;
  readonly itemNamespace: string | undefined;
  readonly subtypeIn: XmlKind | undefined;
  /** Set where its elements are named after their subclasses, and not after the member. */
  readonly subtypes: readonly WantedName[] | undefined;
  /** Every name that it is read from, in lower case. */
  readonly foldedNames: readonly string[];
  /** False for a handler's own argument. */
  readonly isProperty: boolean;
}

const byProperty = new WeakMap<Member, MemberLocation>();

export function locationOf(member: Member): MemberLocation {
  let location = byProperty.get(member);
  if (location) return location;
  const {
    kind,
    name = escapeName(member.name),
    namespace,
    item,
    itemNamespace,
    subtypeIn,
  } = mappingOf(member) ?? {};
  const isProperty = member.annotations !== undefined;
  const own = wanted(name, namespace);
  const subtypes =
    kind === 'element' && subtypeIn === 'element'
      ? subtypeNamesIn(member.plan)?.map((one) => wanted(escapeName(one), namespace))
      : undefined;
  location = {
    ...own,
    isExact: member.isExact === true && name === escapeName(member.name),
    kind,
    isProperty,
    item: item === undefined ? undefined : wanted(item),
    itemNamespace,
    subtypeIn,
    subtypes,
    foldedNames: (subtypes ?? [own]).map(({ folded }) => folded),
  };
  // Only properties are cached. Other members are made for a single lookup.
  if (isProperty) byProperty.set(member, location);
  return location;
}
