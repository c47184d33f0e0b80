import type { Requirement } from '../authorization/requirement.js';
import type { ActionBinding } from '../binding/arguments/action-binding.js';
import type { ActionPlan } from '../core/action-plan.js';
import { requiresSignature } from '../signatures/require-signature.decorator.js';
import type { Response, Schema } from './document.js';
import type { SchemaCatalog } from './schemas/schema.catalog.js';

const TEXTS: Schema = { type: 'array', items: { type: 'string' } };

const HTTP_ERROR: Schema = {
  type: 'object',
  properties: { statusCode: { type: 'integer' }, message: { type: 'string' }, error: { type: 'string' } },
  required: ['statusCode', 'message'],
};

const INVALID_INPUT: Schema = {
  ...HTTP_ERROR,
  properties: {
    ...HTTP_ERROR.properties,
    message: { oneOf: [TEXTS, { type: 'string' }] },
    errors: {
      type: 'object',
      description: 'Messages by the key that was sent. The empty key holds those about the whole request.',
      additionalProperties: TEXTS,
    },
  },
};

/** The refusals that the action's binding and authorization can really give. */
export function errorResponsesOf(
  action: ActionPlan,
  binding: ActionBinding,
  requirements: readonly Requirement[],
  catalog: SchemaCatalog,
): Record<string, Response> {
  const response = (description: string, name = 'HttpError', schema = HTTP_ERROR): Response => ({
    description,
    content: { 'application/json': { schema: catalog.define(schema, name, () => schema) } },
  });
  const denials = requirements
    .filter(({ roles, users, permits }) => roles ?? users ?? permits)
    .map(({ denyAs = 403 }) => denyAs);
  // Under `@BindModelState()` too: a malformed body or one past a limit never reaches the handler.
  const refusesInput = binding.arguments.some(({ plan }) =>
    plan.sources.some((source) => source !== 'session'),
  );

  const responses: Record<string, Response> = {};
  if (refusesInput) responses[400] = response('The input is invalid.', 'InvalidInput', INVALID_INPUT);
  if (requirements.length > 0) responses[401] = response('The caller is not signed in.');
  if (requiresSignature(action)) responses[401] = response('The OAuth 1.0a signature is missing or wrong.');
  if (denials.includes(403)) responses[403] = response('The caller may not do this.');
  if (denials.includes(404) || binding.arguments.some(({ plan }) => plan.load))
    responses[404] = response('There is no such resource.');
  return responses;
}
