import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { JsonPart } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import { parseHeaderValue } from '../../platform/body/header-value.js';
import { checkJsonSize } from '../../platform/body/json-size.js';
import { bodyKindOf } from '../../platform/body/media-type.js';
import type { Input } from '../input/input.js';
import { JsonInput } from '../input/json.input.js';
import { isSingleValue, type TypePlan } from '../plan/type-plan.js';
import type { RequestBinding } from './request-binding.js';

const LOOKS_LIKE_JSON = /^\s*[{[]/;

/** Where a form field holds JSON for a model or collection, the input inside it; otherwise the input itself. */
export function embeddedDocument(plan: TypePlan, input: Input, binding: RequestBinding): Input | Refusal {
  const text = input.format === 'text' ? jsonTextOf(plan, input.value) : undefined;
  if (text === undefined) return input;
  // Several JSON parts under one name are the items of a list.
  if (plan.kind === 'list' && !text.trimStart().startsWith('[')) return input;
  checkJsonSize(text, binding.limits, binding.counts);
  try {
    return new JsonInput(JSON.parse(text));
  } catch (error) {
    return new Refusal(`is not valid JSON: ${(error as Error).message}`);
  }
}

/** The JSON in a form value, if it holds any for this plan. */
export function jsonTextOf(plan: TypePlan, value: unknown): string | undefined {
  if (value instanceof JsonPart) return value.text;
  const item = plan.kind === 'list' ? plan.item : undefined;
  // A browser can label a part only by sending it as a Blob, which arrives as a file.
  if (value instanceof FormFile && bodyKindOf(parseHeaderValue(value.contentType).value) === 'json') {
    if (item?.kind === 'any' || (item?.kind === 'scalar' && item.type.name === 'file')) return undefined;
    const { charset = 'utf-8', bytes } = splitByteOrderMark(value.buffer);
    return decodeText(bytes, charset);
  }
  // Unlabelled, it is JSON only where it could be nothing else: `["a"]` is a fine item of a list of strings.
  const isUnambiguous = !item || !isSingleValue(item);
  return isUnambiguous && typeof value === 'string' && LOOKS_LIKE_JSON.test(value) ? value : undefined;
}
