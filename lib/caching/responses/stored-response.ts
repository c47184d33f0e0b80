import type { OutgoingHttpHeaders } from 'node:http';

/** Null stands for a header that middleware set and the action removed. */
export type StoredHeader = readonly [name: string, value: string | readonly string[] | null];

/** Where a hole is in the body, in bytes, and its name. */
export type StoredHole = readonly [offset: number, name: string];

/** The head of a stored response's frame. Later releases must read it, so fields may only be added. */
export interface ResponseHead {
  readonly status: number;
  /** What changed between the start of the action and the sending of its response. */
  readonly headers: readonly StoredHeader[];
  /** By `Date.now()`. */
  readonly storedAt: number;
  readonly freshMs: number;
  readonly staleMs: number;
  /** Whether the body was sent as a string. */
  readonly isText: boolean;
  readonly holes: readonly StoredHole[];
  /** The headers that the app's interceptors set after the handler, and must set again on a hit. */
  readonly interceptorHeaders?: readonly string[];
}

/** A response as the store keeps it. The body has no markers. */
export interface StoredResponse {
  readonly head: ResponseHead;
  readonly body: Buffer;
}

/** These describe one connection or one transfer, not the response. */
const NOT_STORED = /^(age|connection|content-length|date|keep-alive|trailer|transfer-encoding|x-cache)$/;

/** A file name or a location may be the caller's own, so those two are left out. */
const DESCRIBES_BODY = /^(content-(?!disposition$|location$).*|etag|last-modified)$/;

/** Leaves out what middleware had set already, which it will set afresh for each request. */
export function changedHeaders(before: OutgoingHttpHeaders, after: OutgoingHttpHeaders): StoredHeader[] {
  return Object.keys({ ...before, ...after }).flatMap((name): StoredHeader[] => {
    const value = after[name];
    if (NOT_STORED.test(name) || String(value) === String(before[name])) return [];
    if (value === undefined) return [[name, null]];
    return [[name, Array.isArray(value) ? value.map(String) : String(value)]];
  });
}

/** Whether a header belongs with the stored bytes, whoever set it. */
export function describesBody(name: string): boolean {
  return DESCRIBES_BODY.test(name);
}

/** The items of a header such as `Vary` or `Cache-Control`. */
export function listIn(header: unknown): string[] {
  const items: readonly string[] = String(header ?? '').match(/(?:"[^"]*"|[^,])+/g) ?? [];
  return items.map((item) => item.trim()).filter(Boolean);
}
