import { Refusal } from '../../models/types/scalar-type.js';
import type { Input } from '../input/input.js';
import type { TypePlan } from '../plan/type-plan.js';
import { readChoice } from './choice.reader.js';
import { readList, readMap } from './collection.reader.js';
import { embeddedDocument } from './embedded-document.js';
import type { FieldPath } from './field-path.js';
import { readNestedModel } from './model.reader.js';
import type { RequestBinding } from './request-binding.js';
import { readScalar } from './scalar.reader.js';
import { readUntyped } from './untyped.reader.js';

/** Hands an input to the reader for its plan. Gives the value, undefined if nothing was posted, or `INVALID`. */
export function readValue(plan: TypePlan, sent: Input, path: FieldPath, binding: RequestBinding): unknown {
  if (plan.kind === 'scalar') {
    binding.countValue();
    return plan.passesJson && sent.format === 'json'
      ? readUntyped(sent, path, binding)
      : readScalar(plan, sent, path, binding);
  }
  if (plan.kind === 'custom')
    return sent.value === null ? null : binding.readCustom?.(plan, sent, path, binding);
  if (plan.kind === 'any') return readUntyped(sent, path, binding);

  const input = embeddedDocument(plan, sent, binding) ?? sent;
  if (input instanceof Refusal) return binding.refuse(path, input.reason, plan, sent.value);
  const surplus = input.surplus?.(plan.kind === 'list' ? 'items' : 'members');
  if (surplus) return binding.refuse(path, surplus.reason, plan, sent.value);
  if (input.value === null) return null;
  switch (plan.kind) {
    case 'model':
      return readNestedModel(plan, input, path, binding);
    case 'list':
      return readList(plan, input, path, binding);
    case 'map':
      return readMap(plan, input, path, binding);
    case 'choice':
      return readChoice(plan, input, path, binding);
  }
}
