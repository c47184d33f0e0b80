import type { Type } from '@nestjs/common';
import { quote } from '../../core/invalid-input.js';
import { messageOf, subjectOf } from '../../models/rule-message.js';
import { Refusal, type ScalarName } from '../../models/types/scalar-type.js';
import { JsonPart, UndecodableText } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import { type Input, postedObjectOf } from '../input/input.js';
import { TextInput } from '../input/text.input.js';
import type { ScalarPlan } from '../plan/type-plan.js';
import type { FieldPath } from './field-path.js';
import type { RequestBinding } from './request-binding.js';

// What a browser would take for the start of a tag, a comment or a character reference.
const MARKUP = /<[a-z!/?]|&#/i;
const MAX_TIME = 8.64e15;

export const NO_MARKUP = 'must not contain markup';

export function hasMarkup(text: string): boolean {
  return MARKUP.test(text);
}

export function readScalar(plan: ScalarPlan, sent: Input, path: FieldPath, binding: RequestBinding): unknown {
  const surplus = sent.surplus?.('value');
  if (surplus) return binding.refuse(path, surplus.reason, plan, sent.value);
  const input = oneValueOf(plan, sent);
  const { value } = input;
  const result = convertScalar(plan, (input.asFile && fileFor(plan, input.asFile)) ?? value, input, binding);
  if (!(result instanceof Refusal)) return result;
  const { typeRule } = plan;
  if (!typeRule || result.reason === NO_MARKUP) return binding.refuse(path, result.reason, plan, value);
  const object = postedObjectOf(binding.owner) as object;
  const message = messageOf(
    typeRule,
    { ...subjectOf(typeRule, typeRule.target as Type), object, value },
    undefined,
    path.display,
  );
  return binding.report(path, typeRule.name ?? 'type', message, value, typeRule.constraints);
}

/** Of a repeated key a simple type takes the first value, and a boolean that of the ticked box. */
export function oneValueOf({ type }: ScalarPlan, input: Input): Input {
  return type.name === 'boolean' && input instanceof TextInput ? input.checkbox : input;
}

/** A part without a file name is a file where one is wanted. For bytes, a part that is labelled as text is Base64. */
function fileFor({ type }: ScalarPlan, file: FormFile): FormFile | undefined {
  return type.name === 'file' || (type.name === 'bytes' && !/^text\//i.test(file.contentType))
    ? file
    : undefined;
}

/**
 * Gives the value, null for a blank, undefined if there is none, or a `Refusal`. Records nothing.
 * `input` says how `sent` is written.
 */
export function convertScalar(
  plan: ScalarPlan,
  sent: unknown,
  input: Input,
  binding: RequestBinding,
): unknown {
  const { type } = plan;
  if (sent === undefined || sent === null) return sent;
  if (typeof sent === 'object') {
    if (sent instanceof UndecodableText) return new Refusal(`is not valid ${sent.charset} text`);
    if (sent instanceof JsonPart) sent = sent.text;
  }

  const convertsAll = binding.validation.enableImplicitConversion === true;
  if (typeof sent !== 'string' && (plan.convertsJson || convertsAll)) sent = convertedJson(type.name, sent);

  if (typeof sent === 'string' && type.name === 'string') {
    if (binding.refusesMarkup && hasMarkup(sent)) return new Refusal(NO_MARKUP);
    return input.format === 'text' && binding.emptyStringToNull && sent.trim() === '' ? null : sent;
  }

  const conventions = binding.conventionsFor(input);
  let result: unknown;
  if (
    typeof sent === 'string' &&
    (input.format !== 'json' || plan.acceptsJsonText || binding.acceptsJsonText || convertsAll)
  ) {
    const text = sent.trim();
    if (text === '') return null;
    // A space at either end of Base64 in a URL was a plus, and dropping it would change the bytes.
    result = type.fromText(type.name === 'bytes' && input.format === 'text' ? sent : text, conventions);
  } else {
    result = type.fromJson(sent, conventions);
  }
  if (result !== undefined && !(result instanceof Refusal)) return result;
  return new Refusal(`${result?.reason ?? `must be ${type.expected}`}, but ${describe(sent)} was sent`);
}

/** What class-transformer's `@Type` makes of another JSON type, where that loses nothing. */
function convertedJson(name: ScalarName, sent: unknown): unknown {
  const isExactNumber = typeof sent === 'number' && Math.abs(sent) <= Number.MAX_SAFE_INTEGER;
  if (name === 'string' && (isExactNumber || typeof sent === 'boolean')) return String(sent);
  if (name === 'date' && Number.isInteger(sent) && Math.abs(sent as number) <= MAX_TIME)
    return new Date(sent as number);
  if (name === 'boolean' && (sent === 0 || sent === 1)) return sent === 1;
  return (name === 'number' || name === 'int') && typeof sent === 'boolean' ? Number(sent) : sent;
}

/** A client's value, in words fit for an error. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof FormFile) return 'a file';
  if (value instanceof UndecodableText) return 'undecodable text';
  return Array.isArray(value) ? 'a list' : 'an object';
}
