import { acceptsBody } from '../../binding/arguments/argument-plan.js';
import type { AppBinding } from '../../binding/arguments/app-binding.js';
import type { ActionPlan } from '../../core/action-plan.js';
import { bodyKindOf } from '../../platform/body/media-type.js';
import { declaredMediaTypes } from '../swagger-metadata.js';
import type { Input } from './input.js';

const BUILT_IN = [
  'application/json',
  'application/xml',
  'application/x-www-form-urlencoded',
  'multipart/form-data',
];

/** The types of body from which all of the inputs bind, unless `@ApiConsumes` names them. */
export function mediaTypesOf(action: ActionPlan, inputs: readonly Input[], app: AppBinding): string[] {
  const declared = declaredMediaTypes(action);
  if (declared.length > 0) return declared;
  const plans = inputs.flatMap(({ argument }) => argument?.plan ?? []);
  const registered = (app.options.binders ?? []).flatMap(
    ({ contentType }) => contentType?.toLowerCase() ?? [],
  );
  const offered = [...new Set([...BUILT_IN, ...registered])];
  const shared = offered.filter((type) => plans.every((plan) => acceptsBody(plan, bodyKindOf(type), type)));
  if (shared.length > 0) return shared;
  return offered.filter((type) => plans.some((plan) => acceptsBody(plan, bodyKindOf(type), type)));
}
