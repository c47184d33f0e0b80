import { quote } from '../../../core/invalid-input.js';
import { xmlElementType } from '../../../models/types/xml-element.type.js';
import type { XElement } from '../../../xml/x-element.js';
import { type XAttribute, XML_NAMESPACE, type XName } from '../../../xml/x-node.js';
import type { TypePlan } from '../../plan/type-plan.js';
import {
  attributeNamed,
  dataAttributes,
  hasChildElements,
  haveOneName,
  isNamed,
  wanted,
} from './element-lookup.js';
import { locationOf } from './member-location.js';

export const KEY = wanted('key');
const [NAME, VALUE] = [wanted('name'), wanted('value')];
// What Rails writes as `type`, beside a value of that type.
const VALUE_TYPES = /^(?:string|symbol|integer|float|decimal|boolean|date|dateTime|array)$/i;

/** Whether the one element that was sent for a dictionary is its only pair, rather than around its entries. */
export function isLonePair(element: XElement): boolean {
  if (attributeNamed(element, KEY)) return true;
  const children = element.elements();
  return children.length === 2 && [KEY, VALUE].every((name) => children.some((one) => isNamed(one, name)));
}

/**
 * Why a dictionary's entries cannot be keyed by their names, if they look like pairs with a key of another name.
 * Read by name, `<extra name="lid">1</extra>` would bind under `extra` and lose `lid`.
 */
export function lostKeyProblem(element: XElement, value: TypePlan): string | undefined {
  const children = element.elements();
  if (children.some((child) => attributeNamed(child, KEY))) return undefined;
  let lost = keyBesideValue(element, children);
  // Entries with different element names are keyed by those names, unless one has a `name`, as in <int name="lid">.
  const isUniform = haveOneName(children);
  for (const child of children)
    lost ??= unreadParts(child, value).find((part) => isUniform || isNamed(part, NAME));
  return lost && `must key each entry by its element's name or by "key", but ${quote(lost.name)} was sent`;
}

/** The key of `<extra name="lid" value="1"/>`, where that is the dictionary's own element. */
function keyBesideValue(element: XElement, children: readonly XElement[]): XName | undefined {
  const attributes = dataAttributes(element);
  const parts = [...attributes, ...children];
  const others = parts.filter((part) => !isNamed(part, VALUE));
  if (parts.length !== 2 || others.length !== 1) return undefined;
  return others.find((other) => isNamed(other, NAME) || (attributes.length === 1 && !('kind' in other)));
}

/** The attributes and children of an entry that may be its key, and that reading its value would ignore. */
function unreadParts(entry: XElement, value: TypePlan): XName[] {
  if (keepsEverything(value) || (value.kind === 'map' && !hasChildElements(entry))) return [];
  const attributes = dataAttributes(entry).filter((attribute) => !describesValue(attribute));
  const halves = entry.elements().filter((child) => isNamed(child, KEY) || isNamed(child, VALUE));
  const has = (name: typeof KEY): boolean => halves.some((half) => isNamed(half, name));
  // An entry with a key and a value is read as a pair, and that reader reports its own errors.
  if (has(KEY) && has(VALUE)) return [];
  const names = namesReadBy(value);
  return [...attributes, ...(names.size > 0 ? halves : [])].filter(
    ({ name }) => !names.has(name.toLowerCase()),
  );
}

function keepsEverything(plan: TypePlan): boolean {
  if (plan.kind === 'list') return keepsEverything(plan.item);
  if (plan.kind === 'scalar') return plan.type === xmlElementType;
  return plan.kind === 'any' || plan.kind === 'custom' || (plan.kind === 'model' && plan.rest !== undefined);
}

function namesReadBy(plan: TypePlan): Set<string> {
  if (plan.kind === 'list') return namesReadBy(plan.item);
  if (plan.kind === 'model') return new Set(plan.properties.flatMap((one) => locationOf(one).foldedNames));
  if (plan.kind !== 'choice') return new Set();
  const names = plan.options.flatMap((option) => [...namesReadBy(option)]);
  return new Set(plan.discriminator ? [...names, plan.discriminator.member.folded] : names);
}

function describesValue({ name, namespace, value }: XAttribute): boolean {
  if (namespace === XML_NAMESPACE) return name === 'space';
  return /^(?:nil|unit)$/i.test(name) || (name === 'type' && VALUE_TYPES.test(value));
}
