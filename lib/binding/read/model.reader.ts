import { type Input, isBlank } from '../input/input.js';
import type { ModelPlan, PropertyPlan, TypePlan } from '../plan/type-plan.js';
import { type BindingResult, bindingResultOf, boundProperties, setBindingResult } from './binding-result.js';
import type { FieldPath } from './field-path.js';
import { alternativeFor, find, fromOwnSources, isAnyPosted } from './property-lookup.js';
import { INVALID, isEmptyValue, type RequestBinding } from './request-binding.js';
import { describe, oneValueOf } from './scalar.reader.js';
import { readTransformed } from './transform.reader.js';
import { readRest, refuseUndeclared } from './undeclared.reader.js';

/**
 * A nested model. In a form it exists only if one of its own properties was posted. Beside a blank hidden field of
 * the model's own name, one of them must also have been filled in.
 */
export function readNestedModel(
  plan: ModelPlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  // Only a transform's result can hold an instance.
  if (binding.isInTransformResult && plan.type !== Object && input.value instanceof plan.type)
    return input.value;
  if (!input.hasMembers) {
    if (isBlank(input)) return undefined;
    return binding.refuse(
      path,
      `must be an object, but ${describe(input.value)} was sent`,
      plan,
      input.value,
    );
  }
  if (input.format === 'text' && isBlank(input) && isLeftBlank(plan, input, path.depth, binding))
    return undefined;
  const exists = input.format !== 'text' || plan.rest || isAnyPosted(plan, input, path.depth, binding);
  if (exists) return readModel(plan, input, path, binding);
  return input.items(false)?.length
    ? binding.refuse(path, 'must be an object, but a list was sent', plan)
    : undefined;
}

function isLeftBlank(plan: TypePlan, input: Input, depth: number, binding: RequestBinding): boolean {
  if (!input.hasMembers) {
    const isBox = plan.kind === 'scalar' && plan.type.name === 'boolean';
    return isBlank(input) || (isBox && oneValueOf(plan, input).value === 'false');
  }
  if (plan.kind !== 'model' || plan.rest || depth >= binding.limits.depth || input.surplus?.('members'))
    return false;
  return plan.properties.every((property) => {
    const sent = find(property, input);
    return !sent || isLeftBlank(property.plan, sent, depth + 1, binding);
  });
}

/** `otherNames` are members of the same object that something else reads. */
export function readModel(
  plan: ModelPlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
  otherNames: readonly string[] = [],
): object {
  binding.checkDepth(path.depth + 1, path);
  binding.countModel();
  const model = new plan.type() as Record<string, unknown>;
  const result: BindingResult = { plan, path, unbound: undefined, refused: undefined };
  setBindingResult(model, result);

  const { refusesMarkup, owner } = binding;
  binding.owner = input;
  for (const property of plan.properties) {
    binding.refusesMarkup = refusesMarkup && !property.allowMarkup;
    const sent = property.sources
      ? fromOwnSources(property, property.sources, path, binding)
      : find(property, input);
    const value = readProperty(property, sent, input, path, binding);
    if (value === INVALID) {
      const isMistypedJson =
        sent?.format === 'json' && !property.isTypeNamed && property.transforms.length === 0;
      (result.refused ??= new Map()).set(property.property, isMistypedJson ? sent.value : undefined);
    } else if (value !== undefined && !erasesDefault(value, sent, model[property.property])) {
      model[property.property] = value;
      if (sent) continue;
    }
    (result.unbound ??= []).push(property);
  }
  binding.refusesMarkup = refusesMarkup;
  if (plan.rest) readRest(model, plan, plan.rest, input, path, binding);
  else if (binding.validation.forbidNonWhitelisted) refuseUndeclared(plan, input, path, binding, otherNames);
  binding.owner = owner;
  return model;
}

function readProperty(
  property: PropertyPlan,
  sent: Input | undefined,
  owner: Input,
  modelPath: FieldPath,
  binding: RequestBinding,
): unknown {
  const path = modelPath.property(property.name, property.label);
  const plan = sent && property.alternatives ? alternativeFor(property, sent, binding) : property.plan;
  const isTransformed = property.transforms.length > 0 && (sent !== undefined || property.isExposed);
  const value = isTransformed
    ? readTransformed(plan === property.plan ? property : { ...property, plan }, sent, owner, path, binding)
    : sent && binding.read(plan, sent, path);
  if (value === null && property.blank && sent && isBlank(sent)) return property.blank.value;
  const isMissing = value === undefined || (isEmptyValue(value) && binding.speaksToVisitors(path));
  return isMissing && property.required ? binding.refuseMissing(path) : value;
}

/** In a form a blank field clears its property. In a URL it only means that no value was chosen. */
function erasesDefault(value: unknown, sent: Input | undefined, initial: unknown): boolean {
  return (
    value === null && initial !== undefined && initial !== null && sent?.source === 'query' && isBlank(sent)
  );
}

/** Whether a model got anything from the request. */
export function wasPosted(model: object): boolean {
  const result = bindingResultOf(model);
  return result !== undefined && (boundProperties(result).length > 0 || result.refused !== undefined);
}
