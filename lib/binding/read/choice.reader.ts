import { Refusal } from '../../models/types/scalar-type.js';
import type { JsonSchema } from '../contracts/standard-schema.js';
import { type Input, isList, postedObjectOf } from '../input/input.js';
import { memberNamed } from '../plan/keys.js';
import { ANY, type ChoicePlan, type ScalarPlan, type TypePlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import { readModel } from './model.reader.js';
import type { RequestBinding } from './request-binding.js';

/** Reads a value whose type depends on what was posted. */
export function readChoice(
  plan: ChoicePlan,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  const { discriminator } = plan;
  const chosen = choose(plan, input, binding.owner);
  if (!chosen) {
    if (!discriminator) return binding.refuse(path, 'is of no known kind', plan, input.value);
    return binding.refuse(
      path.property(discriminator.member.name),
      `must be one of ${discriminator.names.join(', ')}`,
    );
  }
  // The discriminator has been posted, so the model exists even if nothing else was.
  const isModel = chosen.kind === 'model' && discriminator && input.hasMembers;
  return isModel
    ? readModel(chosen, input, path, binding, [discriminator.member.folded])
    : binding.read(chosen, input, path);
}

function choose(plan: ChoicePlan, input: Input, owner: Input | undefined): TypePlan | undefined {
  const { options, discriminator, schemas } = plan;
  if (discriminator) {
    const name = input.member(discriminator.member)?.value;
    return typeof name === 'object' ? undefined : options[discriminator.names.indexOf(String(name))];
  }
  // Where no alternative fits, the schema gets the value as it was sent, and says what is wrong.
  if (schemas)
    return options.find((option, index) => fits(option, schemas[index] as JsonSchema, input)) ?? ANY;
  return plan.planFor?.(postedObjectOf(owner));
}

/** Whether this alternative of a union is the one that the input is for. */
function fits(plan: TypePlan, schema: JsonSchema, input: Input): boolean {
  if (plan.kind === 'scalar') return converts(plan, input) && matchesConstant(schema, input);
  if (plan.kind === 'list') return isList(input, true);
  return (
    input.hasMembers &&
    Object.entries(schema.properties ?? {}).every(([name, property]) => {
      const member = input.member(memberNamed(name));
      return member ? matchesConstant(property, member) : !schema.required?.includes(name);
    })
  );
}

function converts({ type }: ScalarPlan, input: Input): boolean {
  const { value, format } = input;
  const conventions = { timeZone: 'UTC' };
  const isText = format !== 'json' && typeof value === 'string';
  if (isText && Array.isArray(input.raw())) return false;
  const result = isText ? type.fromText(value, conventions) : type.fromJson(value, conventions);
  return result !== undefined && !(result instanceof Refusal);
}

function matchesConstant(schema: JsonSchema, { value }: Input): boolean {
  const allowed = schema.const === undefined ? schema.enum : [schema.const];
  return !allowed || (typeof value !== 'object' && allowed.some((one) => String(one) === String(value)));
}
