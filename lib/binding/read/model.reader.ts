import type { Input } from '../input/input.js';
import { descend, membersOfKey } from '../input/key-segments.js';
import { layered } from '../input/layered.input.js';
import type { ChoicePlan, ModelPlan, PropertyPlan, TypePlan } from '../plan/type-plan.js';
import type { SourceName } from '../../models/source-name.js';
import { Refusal } from '../../models/types/scalar-type.js';
import type { FieldPath } from './field-path.js';
import { boundProperties, type Posting, postingOf, recordPosting } from './posting.js';
import { INVALID, type ReadContext } from './read-context.js';
import { convertScalar, describe, hasMarkup, NO_MARKUP } from './scalar.reader.js';
import { isBlank } from './structured-input.js';
import { readTransformed } from './transform.reader.js';
import { UNSAFE_KEYS } from './untyped.reader.js';

/** A nested model. In a form it exists only if one of its own properties was posted. */
export function readNestedModel(
  plan: ModelPlan,
  input: Input,
  path: FieldPath,
  context: ReadContext,
): unknown {
  // Only a transform's result can hold an instance.
  if (context.isInTransformResult && plan.type !== Object && input.value instanceof plan.type)
    return input.value;
  if (!input.hasMembers) {
    if (isBlank(input)) return undefined;
    return context.refuse(path, `must be an object, but ${describe(input.value)} was sent`);
  }
  const exists = input.format !== 'text' || plan.rest || isAnyPosted(plan, input, path.depth, context);
  return exists ? readModel(plan, input, path, context) : undefined;
}

export function readModel(plan: ModelPlan, input: Input, path: FieldPath, context: ReadContext): object {
  context.scope.checkDepth(path.depth + 1, path);
  context.scope.countModel();
  const model = new plan.type() as Record<string, unknown>;
  const posting: Posting = { plan, path, unbound: undefined, validatedBy: 0, refused: undefined };
  recordPosting(model, posting);

  const { refusesMarkup, owner } = context;
  context.owner = input;
  for (const property of plan.properties) {
    context.refusesMarkup = refusesMarkup && !property.allowMarkup;
    const simple = readSimple(property, input, context);
    if (simple !== undefined) {
      model[property.property] = simple;
      continue;
    }
    const sent = property.sources
      ? fromOwnSources(property, property.sources, path, context)
      : find(property, input);
    const value = readProperty(property, sent, input, path, context);
    if (value === INVALID) {
      const isMistypedJson =
        sent?.format === 'json' && !property.isTypeNamed && property.transforms.length === 0;
      (posting.refused ??= new Map()).set(property.property, isMistypedJson ? sent.value : undefined);
    } else if (value !== undefined) {
      model[property.property] = value;
      if (sent) continue;
    }
    (posting.unbound ??= []).push(property);
  }
  context.refusesMarkup = refusesMarkup;
  if (plan.rest) readRest(model, plan, plan.rest, input, path, context);
  context.owner = owner;
  return model;
}

/** JSON's usual case, a simple value that converts, with no input or path made for it. Undefined in any other. */
function readSimple(property: PropertyPlan, owner: Input, context: ReadContext): unknown {
  const { plan, sources, transforms } = property;
  if (plan.kind !== 'scalar' || sources || transforms.length > 0 || !owner.peek) return undefined;
  const value = convertScalar(plan, owner.peek(property), owner, context);
  if (value === undefined || value === null || value instanceof Refusal) return undefined;
  context.scope.countValue();
  return value;
}

function readProperty(
  property: PropertyPlan,
  sent: Input | undefined,
  owner: Input,
  modelPath: FieldPath,
  context: ReadContext,
): unknown {
  const path = modelPath.property(property.name);
  const isTransformed = property.transforms.length > 0 && (sent !== undefined || property.isExposed);
  const value = isTransformed
    ? readTransformed(property, sent, owner, path, context)
    : sent && context.read(property.plan, sent, path);
  if (value === null && property.blank && sent && isBlank(sent)) return property.blank.value;
  return value === undefined && property.required ? context.refuse(path, 'is required') : value;
}

function readRest(
  model: Record<string, unknown>,
  plan: ModelPlan,
  rest: TypePlan,
  input: Input,
  path: FieldPath,
  context: ReadContext,
): void {
  const entries = input.entries(true);
  context.scope.checkItemCount(entries.length, path);
  for (const entry of entries) {
    const name = String(entry.label);
    const folded = name.toLowerCase();
    if (UNSAFE_KEYS.has(name) || plan.properties.some((property) => property.folded === folded)) continue;
    context.scope.checkKeyLength(name, path);
    const isMarkup = context.refusesMarkup && hasMarkup(name);
    const value = isMarkup
      ? context.refuse(path, NO_MARKUP)
      : context.read(rest, entry.input, path.property(name));
    if (value !== undefined && value !== INVALID) model[name] = value;
  }
}

export function readChoice(plan: ChoicePlan, input: Input, path: FieldPath, context: ReadContext): unknown {
  const { discriminator } = plan;
  const chosen = plan.choose(input, context.owner);
  if (!chosen) {
    if (!discriminator) return context.refuse(path, 'is of no known kind');
    return context.refuse(
      path.property(discriminator.member.name),
      `must be one of ${discriminator.names.join(', ')}`,
    );
  }
  // The discriminator has been posted, so the model exists even if nothing else was.
  const isModel = chosen.kind === 'model' && discriminator && input.hasMembers;
  return isModel ? readModel(chosen, input, path, context) : context.read(chosen, input, path);
}

/** Whether a model got anything from the request. */
export function wasPosted(model: object): boolean {
  const posting = postingOf(model);
  return posting !== undefined && (boundProperties(posting).length > 0 || posting.refused !== undefined);
}

function find(property: PropertyPlan, input: Input): Input | undefined {
  return input.member(property) ?? (property.path && descend(input, property.path));
}

function fromOwnSources(
  property: PropertyPlan,
  sources: readonly SourceName[],
  modelPath: FieldPath,
  context: ReadContext,
): Input | undefined {
  const root = layered(context.scope.sources.layers(sources));
  // A header or a route parameter has no prefix, but a query or form key may have the model's.
  const mayBePrefixed = sources.every(
    (source) => source === 'query' || source === 'form' || source === 'body',
  );
  const prefixed = mayBePrefixed ? descend(root, membersOfKey(modelPath.key)) : undefined;
  return (prefixed && find(property, prefixed)) ?? (root && find(property, root));
}

function isAnyPosted(plan: ModelPlan, input: Input, depth: number, context: ReadContext): boolean {
  // Too deep already: let the reader say so.
  if (depth >= context.scope.limits.depth) return true;
  return plan.properties.some((property) => {
    const sent = property.sources ? undefined : find(property, input);
    if (!sent || sent.value !== undefined) return sent !== undefined;
    const inner = property.plan;
    return inner.kind === 'model' ? isAnyPosted(inner, sent, depth + 1, context) : inner.kind !== 'scalar';
  });
}
