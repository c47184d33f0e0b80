import type { IncomingHttpHeaders } from 'node:http';
import { Readable } from 'node:stream';
import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { isPlainObject } from '../../core/plain-object.js';
import { hasBody, rawRequestOf } from '../http/request-facts.js';
import { setBodyLazily } from '../patches/request-body.patch.js';
import { checkTransferEncoding, readBody, tooLarge } from './body-stream.js';
import type { FormEntry } from './form-entry.js';
import { refuseGarbledJson } from './garbled-json.js';
import { type HeaderValue, parseHeaderValue } from './header-value.js';
import { checkJsonSize } from './json-size.js';
import { type BodyKind, bodyKindOf, supportedCharset } from './media-type.js';
import { parseMultipart } from './multipart.parser.js';
import { encodeParsedForm, type FormShaper, groupByKey } from './parsed-body.js';
import { recordSentBytes, sentBytesOf } from './sent-bytes.js';
import { parseForm } from './url-encoded.parser.js';

/** A body, parsed as far as this floor can. Multipart counts as a form. */
export type BodyContent =
  | { readonly kind: 'none' }
  | { readonly kind: 'form'; readonly entries: readonly FormEntry[] }
  | { readonly kind: 'json'; readonly value: unknown }
  | { readonly kind: 'xml' | 'other'; readonly bytes: Buffer; readonly charset: string | undefined };

export interface BodySettings {
  readonly limits: Limits;
  readonly shapeForm: FormShaper;
  /** Whether the app was created with Nest's `rawBody` option. */
  keepsRawBody: boolean;
}

interface BodySource {
  readonly stream: Readable;
  /** The `Content-Encoding` that the stream's bytes are still in. */
  readonly encoding: string | undefined;
}

const NO_CONTENT: BodyContent = { kind: 'none' };
const NO_BYTES = Buffer.alloc(0);

/** One request's body: read at most once, and only when something asks for it. */
export class RequestBody {
  readonly contentType: HeaderValue;
  readonly kind: BodyKind;

  private readonly headers: IncomingHttpHeaders;
  private loading?: MaybePromise<Buffer>;
  private parsed?: BodyContent;
  private readonly source: BodySource;

  /** `source` is for a body that is known to be there, and may come through another stream than Node's request. */
  constructor(
    private readonly request: MvcRequest & { rawBody?: unknown },
    private readonly settings: BodySettings,
    source?: BodySource,
  ) {
    this.headers = request.headers;
    this.source = source ?? { stream: rawRequestOf(request), encoding: this.headers['content-encoding'] };
    this.contentType = parseHeaderValue(this.headers['content-type']);
    this.kind = source || hasBody(request) ? bodyKindOf(this.contentType.value) : 'none';
  }

  /** The bytes, decompressed. */
  bytes(): MaybePromise<Buffer> {
    return (this.loading ??= this.kind === 'none' ? NO_BYTES : this.read());
  }

  content(): MaybePromise<BodyContent> {
    if (this.parsed) return this.parsed;
    if (this.kind === 'none') return NO_CONTENT;
    if (this.kind === 'json' && this.isReadByApp && this.isParsedJson()) {
      const check = refuseGarbledJson(this.request, this.settings.limits);
      return andThen(check, () => ({ kind: 'json', value: this.request.body }));
    }
    return andThen(this.bytes(), (bytes) => this.parse(bytes));
  }

  /**
   * Reads what a guard expects a parser to have read: a form, or under `rawBody` the bytes that a webhook's
   * signature covers. Undefined if there is nothing to wait for. A failure is left for binding to report.
   */
  readForGuards(): Promise<unknown> | undefined {
    const { kind } = this;
    const isExpected = kind === 'form' || (this.settings.keepsRawBody && (kind === 'xml' || kind === 'json'));
    if (!isExpected || this.loading || this.isReadByApp) return undefined;
    return Promise.resolve(this.bytes()).catch(() => undefined);
  }

  /** Call before anything reads the request, to make `sentBytes` work. */
  keepSentBytes(): void {
    if (this.kind !== 'none') recordSentBytes(this.request, this.settings.limits);
  }

  /** The bytes exactly as they were sent. The action must have set `keepsSentBytes`. */
  async sentBytes(): Promise<Buffer> {
    if (this.kind === 'none') return NO_BYTES;
    if (!this.isReadByApp) await this.bytes();
    const sent =
      sentBytesOf(this.request) ?? (this.headers['content-encoding'] ? undefined : this.keptBuffer());
    if (!sent) throw this.alreadyReadError();
    return sent;
  }

  private get isReadByApp(): boolean {
    const { stream } = this.source;
    return !this.loading && (stream.readableEnded || stream.readableDidRead);
  }

  /** False where the app's parser has left the JSON as bytes or as text, as those for webhooks do. */
  private isParsedJson(): boolean {
    const { body } = this.request;
    if (typeof body !== 'string') return body !== undefined && !Buffer.isBuffer(body);
    // A JSON string that holds JSON takes more bytes to send than that JSON does.
    const sentLength = this.headers['content-encoding'] ? NaN : Number(this.headers['content-length']);
    return !/^\s*[[{]/.test(body) || sentLength >= Buffer.byteLength(JSON.stringify(body));
  }

  private async read(): Promise<Buffer> {
    const { limits, keepsRawBody, shapeForm } = this.settings;
    const maxBytes = this.kind === 'multipart' ? limits.multipartBytes : limits.bodyBytes;
    if (Number(this.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
    checkTransferEncoding(this.headers['transfer-encoding']);
    if (this.isReadByApp) return this.bytesReadByApp(maxBytes);

    const bytes = await readBody(this.source.stream, this.source.encoding, maxBytes);
    if (keepsRawBody) this.request.rawBody = bytes;
    if (this.kind === 'form' || this.kind === 'multipart')
      setBodyLazily(this.request, () => shapeForm(groupByKey(this.entriesOrNone(bytes))));
    return (this.loading = bytes);
  }

  private bytesReadByApp(maxBytes: number): MaybePromise<Buffer> {
    const { body } = this.request;
    const kept = this.keptBuffer();
    if (kept) return kept;
    // The app has decoded it, so a byte-order mark overrules whatever charset it was sent in.
    if (typeof body === 'string') return Buffer.from((this.kind === 'other' ? '' : '\ufeff') + body);
    const sent = sentBytesOf(this.request);
    if (sent) return readBody(Readable.from([sent]), this.headers['content-encoding'], maxBytes);
    if (this.kind === 'form' && isPlainObject(body)) return encodeParsedForm(body);
    throw this.alreadyReadError();
  }

  private keptBuffer(): Buffer | undefined {
    return [this.request.rawBody, this.request.body].find((one) => Buffer.isBuffer(one));
  }

  private alreadyReadError(): Error {
    return new MvcConfigurationError(
      `${this.request.method} ${this.request.originalUrl.split('?')[0]}`,
      `a middleware has already read this ${this.contentType.value} body. Take it off this route, ` +
        'or have it leave the bytes in request.rawBody.',
    );
  }

  /** A broken form is the binder's to report, not that of whichever middleware looks at it first. */
  private entriesOrNone(bytes: Buffer): readonly FormEntry[] {
    try {
      const content = this.parse(bytes);
      return content.kind === 'form' ? content.entries : [];
    } catch {
      return [];
    }
  }

  private parse(bytes: Buffer): BodyContent {
    return (this.parsed ??= bytes.length === 0 ? NO_CONTENT : this.parseByKind(bytes));
  }

  private parseByKind(bytes: Buffer): BodyContent {
    const { limits } = this.settings;
    const charset = this.contentType.parameters.get('charset');
    switch (this.kind) {
      case 'form':
        return { kind: 'form', entries: parseForm(bytes, charset, limits) };
      case 'multipart':
        return { kind: 'form', entries: parseMultipart(bytes, this.contentType, limits) };
      case 'json':
        return { kind: 'json', value: parseJson(bytes, charset, limits) };
      default:
        return { kind: this.kind === 'xml' ? 'xml' : 'other', bytes, charset };
    }
  }
}

/** For JSON that the app's own parser passed over, such as `application/merge-patch+json`. */
function parseJson(body: Buffer, declaredCharset: string | undefined, limits: Limits): unknown {
  const { charset: marked, bytes } = splitByteOrderMark(body);
  const charset = supportedCharset(marked ?? declaredCharset ?? 'utf-8');
  const text = decodeText(bytes, charset);
  if (text === undefined) throw invalidField('', `The body is not valid ${charset}`);
  checkJsonSize(text, limits);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw invalidField('', `The body is not valid JSON: ${(error as Error).message}`);
  }
}
