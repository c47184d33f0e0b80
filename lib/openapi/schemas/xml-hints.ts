import type { Type } from '@nestjs/common';
import type { PropertyPlan, TypePlan } from '../../binding/plan/type-plan.js';
import { elementNameOf, mappingOf, rootMappingOf } from '../../models/xml-mapping.js';
import type { Schema } from '../document.js';

export function withRootHint(schema: Schema, type: Type): Schema {
  const root = rootMappingOf(type);
  return root ? { ...schema, xml: hint(root.name, root.namespace) } : schema;
}

/** Says where in an element the property stands, if that is not in a child of its own name. */
export function withPropertyHint(schema: Schema, property: PropertyPlan): Schema {
  const { plan } = property;
  const mapping = mappingOf(property);
  const item = plan.kind === 'list' ? plan.item : plan;
  // Otherwise the name that a class has as a root would stand in for the property's.
  if (!mapping && !(item.kind === 'model' && rootMappingOf(item.type))) return schema;

  const { kind = 'element', name = property.name, namespace } = mapping ?? {};
  const own = hint(name, namespace);
  // OpenAPI 3.0 and 3.1 have no word for an element's own text.
  if (kind === 'text') return { ...schema, xml: { 'x-text': true } };
  if (kind === 'attribute') return { ...schema, xml: { ...own, attribute: true } };
  if (!schema.items) return { ...schema, xml: own };
  if (kind === 'element') return { ...schema, items: { ...schema.items, xml: own } };
  const items = { ...schema.items, xml: hint(mapping?.item ?? itemNameOf(item), namespace) };
  return { ...schema, items, xml: { ...own, wrapped: true } };
}

function itemNameOf(item: TypePlan): string {
  return item.kind === 'model' ? elementNameOf(item.type) : 'item';
}

function hint(name: string, namespace: string | undefined): object {
  return namespace ? { name, namespace } : { name };
}
