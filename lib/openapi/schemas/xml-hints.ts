import type { Type } from '@nestjs/common';
import type { PropertyPlan, TypePlan } from '../../binding/plan/type-plan.js';
import { elementNameOf, mappingOf, rootMappingOf } from '../../models/xml-mapping.js';
import type { XmlKind } from '../../xml/mapping.options.js';
import { XSI_NAMESPACE } from '../../xml/x-node.js';
import { escapeName } from '../../xml/xml-characters.js';
import type { Schema } from '../document.js';

const XSI_TYPE = { name: 'type', prefix: 'xsi', namespace: XSI_NAMESPACE, attribute: true };

/** Names a model's element as its `@XmlRoot` does. */
export function withRootHint(schema: Schema, type: Type): Schema {
  const root = rootMappingOf(type);
  return root ? { ...schema, xml: hint(root.name, root.namespace) } : schema;
}

/** Says where in an element the property stands, if that is not in a child of its own name. */
export function withPropertyHint(schema: Schema, property: PropertyPlan): Schema {
  const { plan } = property;
  const mapping = mappingOf(property);
  const item = plan.kind === 'list' ? plan.item : plan;
  // A class with `@XmlRoot` needs a hint even with no mapping, or its root name would replace the property's name.
  if (!mapping && !(item.kind === 'model' && rootMappingOf(item.type))) return schema;

  const { kind = 'element', name = property.name, namespace, subtypeIn } = mapping ?? {};
  const own = hint(name, namespace);
  // OpenAPI 3.0 and 3.1 have no word for an element's own text.
  if (kind === 'text') return { ...schema, xml: { 'x-text': true } };
  if (kind === 'attribute') return { ...schema, xml: { ...own, attribute: true } };

  const named = (inner: Schema, innerName: string, uri: string | undefined): Schema => {
    const hinted = subtypeIn ? withSubtypeHints(inner, item, subtypeIn, uri) : inner;
    return subtypeIn === 'element' ? hinted : { ...hinted, xml: hint(innerName, uri) };
  };
  if (!schema.items) return named(schema, name, namespace);
  if (kind === 'element') return { ...schema, items: named(schema.items, name, namespace) };
  const items = named(schema.items, mapping?.item ?? itemNameOf(item), mapping?.itemNamespace ?? namespace);
  return { ...schema, items, xml: { ...own, wrapped: true } };
}

/** Each alternative of a discriminated type is the subclass, and then an object that holds its discriminator. */
function withSubtypeHints(schema: Schema, plan: TypePlan, kind: XmlKind, namespace?: string): Schema {
  if (plan.kind !== 'choice' || !plan.discriminator) return schema;
  const { member, names } = plan.discriminator;
  const oneOf = schema.oneOf?.map((option, index): Schema => {
    if (kind === 'element') return { ...option, xml: hint(escapeName(names[index] ?? ''), namespace) };
    const [subclass = {}, tag] = option.allOf ?? [];
    const properties = { [member.name]: { ...tag?.properties?.[member.name], xml: XSI_TYPE } };
    return { ...option, allOf: [subclass, { ...tag, properties }] };
  });
  return { ...schema, oneOf };
}

function itemNameOf(item: TypePlan): string {
  return item.kind === 'model' ? elementNameOf(item.type) : 'item';
}

function hint(name: string, namespace: string | undefined): object {
  return namespace ? { name, namespace } : { name };
}
