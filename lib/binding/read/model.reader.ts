import type { SourceName } from '../../models/source-name.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { descend, type Input, isBlank } from '../input/input.js';
import { layered } from '../input/layered.input.js';
import { membersOfKey } from '../plan/keys.js';
import type { ModelPlan, PropertyPlan, TypePlan } from '../plan/type-plan.js';
import { boundProperties, type BindingResult, bindingResultOf, setBindingResult } from './binding-result.js';
import type { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { convertScalar, describe, hasMarkup, NO_MARKUP } from './scalar.reader.js';
import { readTransformed } from './transform.reader.js';
import { UNSAFE_KEYS } from './untyped.reader.js';

/** A nested model. In a form it exists only if one of its own properties was posted. */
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
    return binding.refuse(path, `must be an object, but ${describe(input.value)} was sent`);
  }
  const exists = input.format !== 'text' || plan.rest || isAnyPosted(plan, input, path.depth, binding);
  return exists ? readModel(plan, input, path, binding) : undefined;
}

export function readModel(plan: ModelPlan, input: Input, path: FieldPath, binding: RequestBinding): object {
  binding.checkDepth(path.depth + 1, path);
  binding.countModel();
  const model = new plan.type() as Record<string, unknown>;
  const result: BindingResult = { plan, path, unbound: undefined, validatedBy: 0, refused: undefined };
  setBindingResult(model, result);

  const { refusesMarkup, owner } = binding;
  binding.owner = input;
  for (const property of plan.properties) {
    binding.refusesMarkup = refusesMarkup && !property.allowMarkup;
    const simple = readSimple(property, input, binding);
    if (simple !== undefined) {
      model[property.property] = simple;
      continue;
    }
    const sent = property.sources
      ? fromOwnSources(property, property.sources, path, binding)
      : find(property, input);
    const value = readProperty(property, sent, input, path, binding);
    if (value === INVALID) {
      const isMistypedJson =
        sent?.format === 'json' && !property.isTypeNamed && property.transforms.length === 0;
      (result.refused ??= new Map()).set(property.property, isMistypedJson ? sent.value : undefined);
    } else if (value !== undefined) {
      model[property.property] = value;
      if (sent) continue;
    }
    (result.unbound ??= []).push(property);
  }
  binding.refusesMarkup = refusesMarkup;
  if (plan.rest) readRest(model, plan, plan.rest, input, path, binding);
  binding.owner = owner;
  return model;
}

/** JSON's usual case, a simple value that converts, with no input or path made for it. Undefined in any other. */
function readSimple(property: PropertyPlan, owner: Input, binding: RequestBinding): unknown {
  const { plan, sources, transforms } = property;
  if (plan.kind !== 'scalar' || sources || transforms.length > 0 || !owner.peek) return undefined;
  const value = convertScalar(plan, owner.peek(property), owner, binding);
  if (value === undefined || value === null || value instanceof Refusal) return undefined;
  binding.countValue();
  return value;
}

function readProperty(
  property: PropertyPlan,
  sent: Input | undefined,
  owner: Input,
  modelPath: FieldPath,
  binding: RequestBinding,
): unknown {
  const path = modelPath.property(property.name);
  const isTransformed = property.transforms.length > 0 && (sent !== undefined || property.isExposed);
  const value = isTransformed
    ? readTransformed(property, sent, owner, path, binding)
    : sent && binding.read(property.plan, sent, path);
  if (value === null && property.blank && sent && isBlank(sent)) return property.blank.value;
  return value === undefined && property.required ? binding.refuse(path, 'is required') : value;
}

function readRest(
  model: Record<string, unknown>,
  plan: ModelPlan,
  rest: TypePlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
): void {
  const entries = input.entries(true);
  binding.checkItemCount(entries.length, path);
  for (const entry of entries) {
    const name = String(entry.label);
    const folded = name.toLowerCase();
    if (UNSAFE_KEYS.has(name) || plan.properties.some((property) => property.folded === folded)) continue;
    binding.checkKeyLength(name, path);
    const isMarkup = binding.refusesMarkup && hasMarkup(name);
    const value = isMarkup
      ? binding.refuse(path, NO_MARKUP)
      : binding.read(rest, entry.input, path.property(name));
    if (value !== undefined && value !== INVALID) model[name] = value;
  }
}

/** Whether a model got anything from the request. */
export function wasPosted(model: object): boolean {
  const result = bindingResultOf(model);
  return result !== undefined && (boundProperties(result).length > 0 || result.refused !== undefined);
}

function find(property: PropertyPlan, input: Input): Input | undefined {
  return input.member(property) ?? (property.path && descend(input, property.path));
}

function fromOwnSources(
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

function isAnyPosted(plan: ModelPlan, input: Input, depth: number, binding: RequestBinding): boolean {
  // Too deep already: let the reader say so.
  if (depth >= binding.limits.depth) return true;
  return plan.properties.some((property) => {
    const sent = property.sources ? undefined : find(property, input);
    if (!sent || sent.value !== undefined) return sent !== undefined;
    const inner = property.plan;
    return inner.kind === 'model' ? isAnyPosted(inner, sent, depth + 1, binding) : inner.kind !== 'scalar';
  });
}
