import { UnsupportedMediaTypeException } from '@nestjs/common';
import { Transform } from 'class-transformer';
import { Allow } from 'class-validator';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { quote } from '../../core/invalid-input.js';
import { andThen } from '../../core/maybe-promise.js';
import { BindNever } from '../../models/bind-property.decorator.js';
import type { SourceName } from '../../models/source-name.js';
import { Refusal } from '../../models/types/scalar-type.js';
import { UndecodableText } from '../../platform/body/form-entry.js';
import { FormFile } from '../../platform/body/form-file.js';
import { parseHeaderValue } from '../../platform/body/header-value.js';
import type { BodyKind } from '../../platform/body/media-type.js';
import { XDocument } from '../../xml/x-document.js';
import type { ArgumentPlan, ParameterContext } from '../arguments/argument-plan.js';
import { bindingDecorator, nameAndOptions } from '../arguments/binding-decorator.js';
import type { BindOptions } from '../contracts/binding.options.js';
import { descend } from '../input/input.js';
import { BodyInput } from '../input/xml/body.input.js';
import type { RequestXmlParser } from '../input/xml/request-xml.parser.js';
import { membersOfKey } from '../plan/keys.js';
import { FieldPath } from '../read/field-path.js';
import type { RequestBinding } from '../read/request-binding.js';
import { describe } from '../read/scalar.reader.js';

// The content types under which careless clients send XML.
const UNLABELLED_TYPES = ['', 'text/plain', 'application/octet-stream'];
const MISSING = new Refusal('is required');

// A global ValidationPipe with `validateCustomDecorators` copies an argument, and strips what is undeclared.
Allow()(XDocument.prototype, 'content');
Transform(({ obj }) => (obj as XDocument).content, { toClassOnly: true })(XDocument.prototype, 'content');
BindNever()(XDocument.prototype, 'content');

/** Options of `@BindXDocument`. */
export interface BindXDocumentOptions extends Pick<BindOptions, 'from'> {
  /** Makes it an error to send nothing. Default: true for the whole body, false for a field. */
  required?: boolean;
}

/**
 * Binds an `XDocument` from a form field, query value or uploaded file or, with no name, the whole body. By default
 * the whole body is required, and a field is not.
 *
 * @example
 * ```ts
 * @Controller('feeds')
 * class FeedsController {
 *   @Post()
 *   titles(@BindXDocument() feed: XDocument) {
 *     return feed.descendants('title').map((title) => title.value);
 *   }
 * }
 * ```
 */
export function BindXDocument(name?: string, options?: BindXDocumentOptions): ParameterDecorator;
export function BindXDocument(options: BindXDocumentOptions): ParameterDecorator;
export function BindXDocument(
  first?: string | BindXDocumentOptions,
  second?: BindXDocumentOptions,
  ...extra: never[]
): ParameterDecorator {
  const [name, options] = nameAndOptions(first, second);
  return bindingDecorator(
    {
      decorator: '@BindXDocument',
      name,
      plan: (context) => planXDocument(context, name, options),
    },
    [first, second, ...extra],
    ['from', 'required'],
  );
}

export function planXDocument(
  context: ParameterContext,
  name: string | undefined,
  options: BindXDocumentOptions,
): ArgumentPlan {
  const sources = context.app.sourcesOf(options.from ?? (name ? undefined : 'body'), context.place);
  if (name) return planField(name, sources, options.required === true, context);
  if (!sources.includes('body')) {
    throw new MvcConfigurationError(context.place, "give the name of its field, as in ('xmlText').");
  }
  return planWholeBody(options.required !== false);
}

function planField(
  name: string,
  sources: readonly SourceName[],
  required: boolean,
  context: ParameterContext,
): ArgumentPlan {
  const members = membersOfKey(name);
  const parse = context.app.parseXmlDocument;
  const read = (binding: RequestBinding): XDocument | Refusal | undefined => {
    const layers = binding.sources.layers(sources);
    const sent = layers.map((layer) => descend(layer, members)?.value).find((value) => value !== undefined);
    if (sent !== undefined)
      return parseField(sent, (text, charset) => parse(text, charset, binding.sources.xmlCounts));
    // An XML body that no other argument reads can only be meant for this one.
    return context.isOnlyBodyReader()
      ? layers.find((layer) => layer instanceof BodyInput)?.document
      : undefined;
  };
  return {
    sources,
    required,
    isDocument: true,
    bind: (binding) => settle(read(binding) ?? (required ? MISSING : undefined), name, binding),
  };
}

function planWholeBody(required: boolean): ArgumentPlan {
  const accepts = (kind: BodyKind, type: string): boolean =>
    kind === 'xml' || UNLABELLED_TYPES.includes(type);
  return {
    sources: ['body'],
    required,
    isDocument: true,
    accepts,
    bind(binding) {
      const { body } = binding;
      // Another argument of the action may have let this body in.
      if (body && body.kind !== 'none' && !accepts(body.kind, body.contentType.value)) {
        throw new UnsupportedMediaTypeException(`The body must be XML, not ${quote(body.contentType.value)}`);
      }
      return andThen(body?.bytes() ?? Buffer.alloc(0), (bytes) =>
        bytes.length > 0 || required
          ? settle(binding.sources.xmlBody(bytes, body?.contentType.parameters.get('charset')), '', binding)
          : undefined,
      );
    },
  };
}

/** Undefined for an empty field. A browser sends an untouched text area as blank text. */
function parseField(sent: unknown, parse: RequestXmlParser): XDocument | Refusal | undefined {
  if (sent === null) return undefined;
  if (typeof sent === 'string') return sent.trim() === '' ? undefined : parse(sent);
  if (sent instanceof FormFile)
    return parse(sent.buffer, parseHeaderValue(sent.contentType).parameters.get('charset'));
  if (sent instanceof UndecodableText) return new Refusal(`is not valid ${sent.charset} text`);
  return new Refusal(`must be XML text, but ${describe(sent)} was sent`);
}

function settle(outcome: XDocument | Refusal | undefined, key: string, binding: RequestBinding): unknown {
  if (!(outcome instanceof Refusal)) return outcome;
  const message = `${key || 'The body'} ${outcome.reason}`;
  return binding.report(FieldPath.named(key), outcome === MISSING ? 'required' : 'type', message);
}
