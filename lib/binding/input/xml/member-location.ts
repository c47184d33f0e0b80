import { mappingOf, type XmlMapping } from '../../../models/xml-mapping.js';
import { escapeName } from '../../../xml/xml-characters.js';
import type { Member } from '../../plan/type-plan.js';
import { wanted, type WantedName } from './element-lookup.js';

/** Where in an element a member is looked for. With no `kind`, among its children and then its attributes. */
export interface MemberLocation extends WantedName {
  readonly kind: XmlMapping['kind'] | undefined;
  readonly item: WantedName | undefined;
  /** False for a handler's own argument. */
  readonly isProperty: boolean;
}

const byProperty = new WeakMap<Member, MemberLocation>();

export function locationOf(member: Member): MemberLocation {
  let location = byProperty.get(member);
  if (location) return location;
  const { kind, name = escapeName(member.name), namespace, item } = mappingOf(member) ?? {};
  const isProperty = member.annotations !== undefined;
  location = {
    ...wanted(name, namespace),
    isExact: member.isExact === true && name === escapeName(member.name),
    kind,
    isProperty,
    item: item === undefined ? undefined : wanted(item),
  };
  // A property's plan lasts, but other members are made for one look-up.
  if (isProperty) byProperty.set(member, location);
  return location;
}
