import { MvcConfigurationError } from '../../core/configuration.error.js';
import { mappingOf } from '../../models/xml-mapping.js';
import { XDocument } from '../../xml/x-document.js';
import { isSingleValue, type ModelPlan, type PropertyPlan } from './type-plan.js';

/** Stops start-up where an `@Xml*` decorator cannot carry its property's type. */
export function checkXmlMappings(models: Iterable<ModelPlan>, place: string): void {
  for (const model of models) {
    if (model.type === XDocument) {
      throw new MvcConfigurationError(
        place,
        'an XDocument cannot be part of a model. Give it a parameter of its own.',
      );
    }
    const mapped = model.properties.filter(mappingOf);
    if (mapped.length === 0) continue;
    const texts = mapped.filter((property) => mappingOf(property)?.kind === 'text');
    for (const property of mapped) {
      const problem =
        property === texts[1] ? 'an element has one text. Keep one @XmlText.' : misfitOf(property);
      if (problem)
        throw new MvcConfigurationError(`${place}, ${model.type.name}.${property.property}`, problem);
    }
  }
}

function misfitOf(property: PropertyPlan): string | undefined {
  const { plan } = property;
  const kind = mappingOf(property)?.kind;
  if (kind === 'array' && (plan.kind === 'scalar' || plan.kind === 'model')) {
    return '@XmlArray is for an array or a set. Use @XmlElement, or name its type, as in arrayOf(String).';
  }
  const isInline = kind === 'attribute' || kind === 'text';
  return isInline && !isSingleValue(plan.kind === 'list' ? plan.item : plan)
    ? '@XmlAttribute and @XmlText hold a simple value, or a list of them. Use @XmlElement.'
    : undefined;
}
