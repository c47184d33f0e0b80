import type { IncomingHttpHeaders } from 'node:http';
import type { BoundArguments } from '../binding/arguments/bound-arguments.js';
import type { ModelState } from '../binding/contracts/model-state.js';
import { canonicalCharset, decodeText } from '../core/charsets.js';
import { parseHeaderValue } from '../platform/body/header-value.js';
import { bodyKindOf } from '../platform/body/media-type.js';
import type { MemoryResponse } from '../platform/nest/memory-client.js';

/** What the client would get, and what happened on the way. */
export interface ActionReply {
  readonly status: number;
  /** By their names in lower case. */
  readonly headers: IncomingHttpHeaders;
  /** Parsed if it is JSON, and otherwise the text. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as from JSON.parse, for a test to read freely
  readonly body: any;
  readonly text: string;
  readonly bytes: Buffer;
  /** What the handler returned, before any interceptor; for a `formResult`, the branch that was taken. */
  readonly result: unknown;
  /** What a guard, binding, a pipe or the handler threw. */
  readonly error: unknown;
  /** Empty if the request was refused before they were bound. */
  readonly args: BoundArguments;
  readonly modelState: ModelState;
}

export function contentOf({ headers, bytes }: MemoryResponse): Pick<ActionReply, 'body' | 'text'> {
  const { value, parameters } = parseHeaderValue(headers['content-type'] ?? '');
  const charset = canonicalCharset(parameters.get('charset') ?? 'utf-8');
  const text = (charset && decodeText(bytes, charset)) ?? bytes.toString();
  try {
    return { text, body: bodyKindOf(value) === 'json' ? JSON.parse(text) : text };
  } catch {
    // Empty, compressed or mislabelled, which is for the test to judge.
    return { text, body: text };
  }
}
