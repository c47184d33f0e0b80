import { type Input, isSameName } from '../input/input.js';
import { layersOf } from '../input/layered.input.js';
import type { Member, ModelPlan, TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { hasMarkup, NO_MARKUP } from './scalar.reader.js';
import { UNSAFE_KEYS } from './untyped.reader.js';

/** Copies the members that a schema's object does not declare, for the schema to keep or refuse. */
export function readRest(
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
    if (UNSAFE_KEYS.has(name) || plan.properties.some((property) => isNamed(property, name))) continue;
    binding.checkKeyLength(name, path);
    const isMarkup = binding.refusesMarkup && hasMarkup(name);
    const value = isMarkup
      ? binding.refuse(path, NO_MARKUP, undefined, name)
      : binding.read(rest, entry.input, path.property(name));
    if (value !== undefined && value !== INVALID) model[name] = value;
  }
}

/** For `forbidNonWhitelisted`. Forms are exempt, because they carry buttons and tokens. */
export function refuseUndeclared(
  plan: ModelPlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
  otherNames: readonly string[],
): void {
  if (plan.type === Object || binding.isInTransformResult) return;
  const isKnown = (name: string): boolean =>
    plan.withheld.has(name) ||
    otherNames.includes(name.toLowerCase()) ||
    plan.properties.some(
      (property) => isNamed(property, name) || (property.path?.[0] && isNamed(property.path[0], name)),
    );
  for (const layer of layersOf(input)) {
    if (layer.format !== 'json' || layer.source === 'session') continue;
    for (const { label, input: member } of layer.entries(true)) {
      const name = String(label);
      if (isKnown(name)) continue;
      binding.checkKeyLength(name, path);
      binding.report(
        path.property(name),
        'whitelistValidation',
        `property ${name} should not exist`,
        member.value,
      );
    }
  }
}

function isNamed({ name, folded, isExact }: Member, sent: string): boolean {
  return isExact ? sent === name : isSameName(sent, name, folded);
}
