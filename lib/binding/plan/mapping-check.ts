import { MvcConfigurationError } from '../../core/configuration.error.js';
import { xmlElementType } from '../../models/types/xml-element.type.js';
import { mappingOf, type XmlMapping } from '../../models/xml-mapping.js';
import { XDocument } from '../../xml/x-document.js';
import { subtypeNamesIn } from './choice.planner.js';
import { isSingleValue, type ModelPlan, type PropertyPlan, type TypePlan } from './type-plan.js';

/** Stops start-up where an `@Xml*` decorator cannot carry its property's type. */
export function checkXmlMappings(models: Iterable<ModelPlan>, place: string): void {
  for (const model of models) {
    if (model.type === XDocument) {
      throw new MvcConfigurationError(
        place,
        'an XDocument cannot be part of a model. Use XElement, or give it a parameter of its own.',
      );
    }
    const texts = model.properties.filter((property) => mappingOf(property)?.kind === 'text');
    for (const property of model.properties) {
      const mapping = mappingOf(property);
      if (!mapping) continue;
      const problem =
        property === texts[1]
          ? 'an element has one text. Keep one @XmlText.'
          : (misfitOf(property.plan, mapping) ?? kindProblemOf(property, mapping, model));
      if (problem)
        throw new MvcConfigurationError(`${place}, ${model.type.name}.${property.property}`, problem);
    }
  }
}

function misfitOf(plan: TypePlan, { kind, cdata }: XmlMapping): string | undefined {
  if (kind === 'array' && (plan.kind === 'scalar' || plan.kind === 'model')) {
    return '@XmlArray is for an array or a set. Use @XmlElement, or name its type, as in arrayOf(String).';
  }
  if ((kind === 'attribute' || kind === 'text') && !isText(plan.kind === 'list' ? plan.item : plan))
    return '@XmlAttribute and @XmlText hold a simple value, or a list of them. Use @XmlElement.';
  return cdata && !isText(innermostOf(plan))
    ? 'cdata is for a simple value. In a class, put it on the property that holds the text.'
    : undefined;
}

function kindProblemOf(property: PropertyPlan, mapping: XmlMapping, model: ModelPlan): string | undefined {
  if (!mapping.subtypeIn) return undefined;
  const { plan } = property;
  const choice = innermostOf(plan);
  if (choice.kind !== 'choice' || !choice.discriminator)
    return 'kind needs a @Type with a discriminator, and no { type } in @BindProperty.';
  const { names, member } = choice.discriminator;
  const prefixed = names.find((name) => name.includes(':'));
  if (prefixed)
    return `the subtype "${prefixed}" has a prefix. Give its local name, and its namespace in its class's @XmlRoot.`;
  const shared = choice.options.find((option, index) => choice.options.indexOf(option) !== index);
  if (
    shared?.kind === 'model' &&
    !shared.properties.some((one) => one.name === member.name && !mappingOf(one))
  ) {
    return (
      `${shared.type.name} stands for several subtypes, and would forget which was sent. ` +
      `Declare its "${member.name}" with @BindProperty().`
    );
  }
  if (mapping.subtypeIn === 'xsi:type') return undefined;
  if (plan.kind === 'map') return "a dictionary's values have no names of their own. Use kind: 'xsi:type'.";
  const rival = model.properties.find((other) => other !== property && sharesElements(property, other));
  return rival && `it would read the same elements as ${rival.property}. Rename one, or use @XmlArray.`;
}

function sharesElements(property: PropertyPlan, other: PropertyPlan): boolean {
  const [own, others] = [mappingOf(property)?.namespace, mappingOf(other)?.namespace];
  if (own !== undefined && others !== undefined && own !== others) return false;
  const names = elementNamesOf(property);
  return elementNamesOf(other).some((name) => names.includes(name));
}

/** The names of the child elements that a property reads, in lower case. */
function elementNamesOf(property: PropertyPlan): string[] {
  const { kind, subtypeIn, name = property.name } = mappingOf(property) ?? {};
  if (kind === 'attribute' || kind === 'text') return [];
  const subtypes = kind === 'element' && subtypeIn === 'element' ? subtypeNamesIn(property.plan) : undefined;
  return (subtypes ?? [name]).map((one) => one.toLowerCase());
}

function isText(plan: TypePlan): boolean {
  return isSingleValue(plan) && !(plan.kind === 'scalar' && plan.type === xmlElementType);
}

function innermostOf(plan: TypePlan): TypePlan {
  if (plan.kind === 'list') return innermostOf(plan.item);
  return plan.kind === 'map' ? innermostOf(plan.value) : plan;
}
