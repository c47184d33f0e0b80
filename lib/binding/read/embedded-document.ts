import { canonicalCharset, decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { JsonPart, UndecodableText } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import { parseHeaderValue } from '../../platform/body/header-value.js';
import { checkJsonSize } from '../../platform/body/json-size.js';
import { bodyKindOf } from '../../platform/body/media-type.js';
import type { Input } from '../input/input.js';
import { JsonInput } from '../input/json.input.js';
import { TextInput } from '../input/text.input.js';
import { isSingleValue, type TypePlan } from '../plan/type-plan.js';
import type { RequestBinding } from './request-binding.js';

type Format = 'json' | 'xml';

const FIRST_CHARACTER = /^\s*([{[<])/;
// Enough to get past blank lines. Without its zero bytes, the start of UTF-16 reads as ASCII.
const SNIFFED_BYTES = 1024;

/** Where a form field or an uploaded file holds JSON or XML for a model or collection, the input inside it. */
export function embeddedDocument(
  plan: TypePlan,
  input: Input,
  binding: RequestBinding,
): Input | Refusal | undefined {
  const format = embeddedFormat(plan, input);
  // Several documents under one name are the items of a list.
  if (!format || (plan.kind === 'list' && input instanceof TextInput && input.isRepeated)) return undefined;
  const surplus = input.surplus?.('document');
  if (surplus) return surplus;
  const content = contentOf(input);
  const isFile = content instanceof FormFile;
  const charset = isFile ? parseHeaderValue(content.contentType).parameters.get('charset') : undefined;
  if (format === 'xml') {
    const body = binding.sources.xmlField(isFile ? content.buffer : String(content), charset);
    return body instanceof Refusal ? body : body.shapedAs(plan, false);
  }
  const text = isFile
    ? decodeFile(content, charset)
    : content instanceof JsonPart
      ? content.text
      : String(content);
  if (text instanceof Refusal) return text;
  // One object for a list is its only item.
  if (plan.kind === 'list' && !text.trimStart().startsWith('[')) return undefined;
  checkJsonSize(text, binding.limits, binding.counts);
  try {
    return new JsonInput(JSON.parse(text));
  } catch (error) {
    return new Refusal(`is not valid JSON: ${(error as Error).message}`);
  }
}

/** The format of the document that a form value holds for this plan, if it holds one. */
export function embeddedFormat(plan: TypePlan, input: Input): Format | undefined {
  if (input.format !== 'text') return undefined;
  const content = contentOf(input);
  if (content instanceof JsonPart) return 'json';
  const item = plan.kind === 'list' ? plan.item : undefined;
  // Unlabelled, it is a document only where it could be nothing else: `["a"]` is a fine item of a list of strings.
  const isUnambiguous = !item || !isSingleValue(item);
  if (typeof content === 'string') {
    const format = isUnambiguous ? formatByStart(content) : undefined;
    return format === 'xml' && plan.kind === 'choice' && plan.options.some(isSingleValue)
      ? undefined
      : format;
  }
  if (!(content instanceof FormFile) || takesFiles(item)) return undefined;
  // A browser can label a part only by sending it as a Blob, which arrives as a file.
  const kind = bodyKindOf(parseHeaderValue(content.contentType).value);
  if (kind === 'json' || kind === 'xml') return kind;
  const start = splitByteOrderMark(content.buffer)
    .bytes.toString('latin1', 0, SNIFFED_BYTES)
    .replaceAll('\0', '');
  return item?.kind === 'custom' ? undefined : formatByStart(start);
}

/** A part that is not text in the form's charset may be XML that declares its own. */
function contentOf({ value, asFile }: Input): unknown {
  return value instanceof UndecodableText ? (asFile ?? value) : value;
}

function takesFiles(item: TypePlan | undefined): boolean {
  return item?.kind === 'any' || (item?.kind === 'scalar' && ['file', 'bytes'].includes(item.type.name));
}

function formatByStart(text: string): Format | undefined {
  const first = FIRST_CHARACTER.exec(text)?.[1];
  return first === undefined ? undefined : first === '<' ? 'xml' : 'json';
}

function decodeFile({ buffer }: FormFile, declared = 'utf-8'): string | Refusal {
  const { charset = canonicalCharset(declared), bytes } = splitByteOrderMark(buffer);
  if (!charset) return new Refusal('is in a charset that is not supported');
  return decodeText(bytes, charset) ?? new Refusal(`is not valid ${charset} text`);
}
