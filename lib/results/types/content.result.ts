import { Exclude } from 'class-transformer';
import { ActionResult, checkedStatus, type ResultOptions } from './action-result.js';

/** Options of `content`. */
export interface ContentOptions extends ResultOptions {
  /** Default: that of `@Header('Content-Type')`, else `text/plain` for text and `application/octet-stream`. */
  contentType?: string;
}

/** Text or bytes to send as they are. */
@Exclude()
export class ContentResult extends ActionResult {
  readonly kind = 'content';

  /** @internal */
  constructor(
    readonly content: string | Uint8Array,
    readonly contentType: string | undefined,
    readonly status: number | undefined,
  ) {
    super();
  }
}

/**
 * Sends text as UTF-8, or bytes. By default it is a 200, and `text/plain` or `application/octet-stream`. The
 * second argument may be just the content type.
 *
 * @example
 * ```ts
 * content('id,total\n7,90\n', 'text/csv');
 * ```
 */
export function content(body: string | Uint8Array, options: string | ContentOptions = {}): ContentResult {
  if (typeof body !== 'string' && !ArrayBuffer.isView(body)) {
    throw new TypeError('content(): give a string or a Buffer. For an object, use json().');
  }
  const { contentType, status }: ContentOptions =
    typeof options === 'string' ? { contentType: options } : options;
  return new ContentResult(body, contentType, checkedStatus('content()', status));
}
