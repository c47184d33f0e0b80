import type { SourceName } from '../../models/source-name.js';
import { descend, type Input, isBlank, isList } from '../input/input.js';
import { layered } from '../input/layered.input.js';
import { membersOfKey } from '../plan/keys.js';
import { isSingleValue, type ModelPlan, type PropertyPlan, type TypePlan } from '../plan/type-plan.js';
import { embeddedFormat } from './embedded-document.js';
import type { FieldPath } from './field-path.js';
import type { RequestBinding } from './request-binding.js';

/** What was posted for a property, among the members of its model. */
export function find(property: PropertyPlan, input: Input): Input | undefined {
  return input.member(property) ?? (property.path && descend(input, property.path));
}

/** What was posted for a property that names its own sources. */
export function fromOwnSources(
  property: PropertyPlan,
  sources: readonly SourceName[],
  modelPath: FieldPath,
  binding: RequestBinding,
): Input | undefined {
  const root = layered(binding.sources.layers(sources));
  // A header or a route parameter has no prefix, but a query or form key may have the model's.
  const mayBePrefixed = sources.every(
    (source) => source === 'query' || source === 'form' || source === 'body',
  );
  const prefixed = mayBePrefixed ? descend(root, membersOfKey(modelPath.key)) : undefined;
  return (prefixed && find(property, prefixed)) ?? (root && find(property, root));
}

/** Whether an input holds any property of a model, at any depth. */
export function isAnyPosted(plan: ModelPlan, input: Input, depth: number, binding: RequestBinding): boolean {
  // Too deep already: let the reader say so.
  if (depth >= binding.limits.depth) return true;
  return plan.properties.some((property) => {
    const sent = property.sources ? undefined : find(property, input);
    if (!sent || sent.value !== undefined) return sent !== undefined;
    const inner = property.plan;
    if (inner.kind !== 'model' || property.alternatives) return true;
    // A list in a model's place counts too, so that it gets its error.
    return (
      isAnyPosted(inner, sent, depth + 1, binding) ||
      (sent.format === 'text' && Boolean(sent.items(false)?.length))
    );
  });
}

/** The member of a union that has the input's shape. XML's shape depends on the plan, so it gets the first. */
export function alternativeFor(
  { plan, alternatives = [] }: PropertyPlan,
  input: Input,
  binding: RequestBinding,
): TypePlan {
  if (
    input.format === 'xml' ||
    input.value === null ||
    (isBlank(input) && !input.hasMembers) ||
    embeddedFormat(plan, input)
  )
    return plan;
  // A form writes a list of one as it writes a single value, so there it is the list.
  const isItems =
    input.format === 'json'
      ? isList(input, false)
      : Boolean(input.items(plan.kind === 'list' && isSingleValue(plan.item))?.length);
  const entries = isItems ? [] : input.entries(true);
  const fits = (option: TypePlan): boolean => {
    if (option.kind === 'list') return isItems;
    if (option.kind === 'model') return input.hasMembers && !isItems;
    if (option.kind !== 'map') return !input.hasMembers && !isItems;
    const { value: model, record } = option;
    if (model.kind !== 'model' || entries.length === 0 || isAnyPosted(model, input, 0, binding)) return false;
    if (entries.some((entry) => isAnyPosted(model, entry.input, 0, binding))) return true;
    return record === 'bound' && entries.every((entry) => entry.input.hasMembers);
  };
  return alternatives.find(fits) ?? plan;
}
