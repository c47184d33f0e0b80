import type { IncomingHttpHeaders } from 'node:http';
import type { Readable } from 'node:stream';
import { decodeText, splitByteOrderMark } from '../../core/charsets.js';
import { MvcConfigurationError } from '../../core/configuration.error.js';
import { invalidField } from '../../core/invalid-input.js';
import type { Limits } from '../../core/limits.js';
import { andThen, type MaybePromise } from '../../core/maybe-promise.js';
import type { MvcRequest } from '../../core/mvc-request.js';
import { readBody, tapStream, tooLarge } from './body-stream.js';
import type { FormEntry } from './form-entry.js';
import { type HeaderValue, parseHeaderValue } from './header-value.js';
import { checkJsonSize } from './json-size.js';
import { type BodyKind, bodyKindOf, supportedCharset } from './media-type.js';
import { parseMultipart } from './multipart.parser.js';
import { exposeForm, type FormShaper } from './parsed-body.js';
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

const NO_CONTENT: BodyContent = { kind: 'none' };
const NO_BYTES = Buffer.alloc(0);

/** One request's body: read at most once, and only when something asks for it. */
export class RequestBody {
  readonly contentType: HeaderValue;
  readonly kind: BodyKind;

  private readonly headers: IncomingHttpHeaders;
  private loading?: MaybePromise<Buffer>;
  private parsed?: BodyContent;
  private tapped?: () => Buffer;

  constructor(
    private readonly request: MvcRequest & { rawBody?: unknown },
    private readonly stream: Readable,
    private readonly settings: BodySettings,
    private readonly contentEncoding: string | undefined,
  ) {
    this.headers = request.headers;
    this.contentType = parseHeaderValue(this.headers['content-type']);
    this.kind = hasBody(request) ? bodyKindOf(this.contentType.value) : 'none';
  }

  /** The bytes, decompressed. */
  bytes(): MaybePromise<Buffer> {
    return (this.loading ??= this.kind === 'none' ? NO_BYTES : this.read());
  }

  content(): MaybePromise<BodyContent> {
    if (this.parsed) return this.parsed;
    if (this.kind === 'none') return NO_CONTENT;
    if (this.kind === 'json' && this.isReadByApp) return { kind: 'json', value: this.request.body };
    return andThen(this.bytes(), (bytes) => this.parse(bytes));
  }

  /** Call before anything reads `raw`, the Node request, to make `sentBytes` work. */
  keepSentBytes(raw: Readable): void {
    this.tapped ??= tapStream(raw, this.settings.limits.multipartBytes);
  }

  /** The bytes exactly as they were sent. The action must have set `keepsSentBytes`. */
  async sentBytes(): Promise<Buffer> {
    if (this.kind === 'none') return NO_BYTES;
    if (!this.tapped) throw new Error('The sent bytes of this request were not kept');
    if (!this.isReadByApp) await this.bytes();
    return this.tapped();
  }

  private get isReadByApp(): boolean {
    return !this.loading && (this.stream.readableEnded || this.stream.readableDidRead);
  }

  private async read(): Promise<Buffer> {
    const { limits, keepsRawBody, shapeForm } = this.settings;
    const maxBytes = this.kind === 'multipart' ? limits.multipartBytes : limits.bodyBytes;
    if (Number(this.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
    if (this.isReadByApp) return this.bytesKeptByApp();

    const bytes = await readBody(this.stream, this.contentEncoding, maxBytes);
    if (keepsRawBody) this.request.rawBody = bytes;
    if (this.kind === 'form' || this.kind === 'multipart') {
      exposeForm(this.request, () => this.entriesOrNone(bytes), shapeForm);
    }
    return (this.loading = bytes);
  }

  private bytesKeptByApp(): Buffer {
    const kept = [this.request.rawBody, this.request.body].find((one) => Buffer.isBuffer(one));
    if (kept) return kept;
    if (typeof this.request.body === 'string') {
      // The app has decoded it, so a byte-order mark overrules whatever charset it was sent in.
      return Buffer.from((this.kind === 'other' ? '' : '\ufeff') + this.request.body);
    }
    throw new MvcConfigurationError(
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

/** Fastify never reads the body of a GET or HEAD, so neither platform binds one. */
export function hasBody(request: Pick<MvcRequest, 'method' | 'headers'>): boolean {
  const { method } = request;
  if (method === 'GET' || method === 'HEAD') return false;
  const { headers } = request;
  const length = headers['content-length'];
  // HTTP/2 may stream a body with neither a length nor a transfer coding.
  const isStreamed = headers['transfer-encoding'] ?? (headers[':method'] && headers['content-type']);
  return length === undefined ? isStreamed !== undefined : Number(length) > 0;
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
