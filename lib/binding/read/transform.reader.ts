import { HttpException } from '@nestjs/common';
import { isPlainObject } from '../../core/plain-object.js';
import { textOf, type FormValue } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import { type Input, isBlank, isList, postedObjectOf } from '../input/input.js';
import { JsonInput } from '../input/json.input.js';
import { loneText } from '../input/text.input.js';
import { isSingleValue, type PropertyPlan, type TypePlan } from '../plan/type-plan.js';
import { embeddedFormat } from './embedded-document.js';
import type { FieldPath } from './field-path.js';
import { INVALID, type RequestBinding } from './request-binding.js';
import { describe, oneValueOf } from './scalar.reader.js';
import { safeCopy } from './untyped.reader.js';

/**
 * Reads a property that has a `@Transform`. As under `ValidationPipe`, the transform gets the value as it was
 * sent, unless the type is named. Whatever it leaves unconverted is then converted, so that its result is
 * held to the property's type and cannot over-post.
 */
export function readTransformed(
  property: PropertyPlan,
  input: Input | undefined,
  owner: Input,
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  const convertsFirst = input !== undefined && property.isTypeNamed && hasShapeOf(property.plan, input);
  const { errorCount } = binding.modelState;
  const sent = convertsFirst
    ? binding.read(property.transformInput ?? property.plan, input, path)
    : input && rawValue(property, input, path, binding);
  if (sent === INVALID || (!convertsFirst && binding.modelState.errorCount > errorCount)) return INVALID;

  let value = sent;
  try {
    for (const transform of property.transforms) value = transform(value, () => postedObjectOf(owner));
  } catch (error) {
    if (error instanceof HttpException) throw error;
    // Transforms are written for the expected shape, so a throw is the input's fault, not the server's.
    if (sent === undefined) return binding.refuseMissing(path);
    return binding.refuse(path, `cannot be read from ${describe(sent)}`, property.plan, sent);
  }
  return convertsFirst || !input ? value : convertResult(property.plan, value, input, path, binding);
}

function hasShapeOf(plan: TypePlan, input: Input): boolean {
  if (plan.kind === 'scalar') return !isBlank(input);
  if (input.value instanceof FormFile && embeddedFormat(plan, input)) return true;
  if (plan.kind !== 'list') return input.hasMembers;
  // One form value for a list is usually what the transform is there to split.
  return input.format === 'text' ? typeof input.raw() !== 'string' : isList(input, false);
}

function rawValue({ plan }: PropertyPlan, input: Input, path: FieldPath, binding: RequestBinding): unknown {
  let raw = input.raw();
  if (input.format === 'text' && Array.isArray(raw) && input.value !== undefined) {
    // Hidden twins and repeats are sorted out first, as they are without a transform.
    if (plan.kind === 'list' && raw[0] === '') raw = raw.slice(1);
    if (plan.kind === 'scalar') {
      const surplus = input.surplus?.('value');
      if (surplus) return binding.refuse(path, surplus.reason, plan, input.value);
      const value = oneValueOf(plan, input).value as FormValue;
      raw = textOf(value) ?? value;
    }
  }
  // Markup is looked for in the result, since the transform may be there to strip it.
  const { refusesMarkup } = binding;
  binding.refusesMarkup = false;
  const copy = safeCopy(raw, path, binding);
  binding.refusesMarkup = refusesMarkup;
  return copy;
}

function convertResult(
  plan: TypePlan,
  value: unknown,
  input: Input,
  path: FieldPath,
  binding: RequestBinding,
): unknown {
  if (typeof value === 'string') {
    // JSON text stays text: the property's validators judge it, as they would under ValidationPipe.
    if (input.format === 'json' || (input.format === 'xml' && plan.kind === 'any'))
      return safeCopy(value, path, binding);
    const keepsBlank = input.format === 'xml' && plan.kind === 'scalar' && plan.type.name === 'string';
    return binding.read(plan, keepsBlank ? new JsonInput(value) : loneText(value, input.isCultured), path);
  }
  // The transform has left the upload as it was, so it must hold the document.
  if (value instanceof FormFile && !isSingleValue(plan)) return binding.read(plan, input, path);
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  if (plan.kind === 'scalar') return safeCopy(value, path, binding);
  // Values from a form or XML are still strings in the transform's result, so they may be converted from text.
  const { acceptsJsonText, isInTransformResult } = binding;
  binding.isInTransformResult = true;
  binding.acceptsJsonText ||= input.format !== 'json';
  const converted = binding.read(plan, new JsonInput(value), path);
  Object.assign(binding, { acceptsJsonText, isInTransformResult });
  return converted;
}
