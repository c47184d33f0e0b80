import type { OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { MvcRequest } from '../../core/mvc-request.js';

type HeaderValue = string | number | readonly string[];

/** What Express's response and Fastify's reply have in common. */
interface PlatformResponse {
  statusCode: number;
  status(code: number): unknown;
  getHeader(name: string): HeaderValue | undefined;
  header(name: string, value: HeaderValue): unknown;
  removeHeader(name: string): unknown;
  send(body?: ResponseBody): unknown;
}

/** Bytes, text, or an object for the platform to write as JSON. */
export type ResponseBody = Buffer | string | object;

/** Node's own response, which Fastify wraps and Express extends. */
export function rawResponseOf(response: object): ServerResponse {
  return ((response as { raw?: unknown }).raw ?? response) as ServerResponse;
}

/** The request that this response answers. */
export function requestOf(response: object): MvcRequest {
  const { request, req } = response as { request?: MvcRequest; req: MvcRequest };
  return request ?? req;
}

/** The status as it is now. */
export function statusOf(response: object): number {
  return (response as PlatformResponse).statusCode;
}

/** One header as it is now, by name in any letter case. */
export function headerOf(response: object, name: string): HeaderValue | undefined {
  return (response as PlatformResponse).getHeader(name);
}

/** Replaces a header, exactly as given: Express would add a charset, and Fastify would append a cookie. */
export function setHeader(response: object, name: string, value: HeaderValue): void {
  const raw = rawResponseOf(response);
  if (raw === response) return void raw.setHeader(name, value);
  if (name.toLowerCase() === 'set-cookie') (response as PlatformResponse).removeHeader(name);
  (response as PlatformResponse).header(name, value);
}

/** Adds names to `Vary`, and keeps those that it has. */
export function addVary(response: object, names: readonly string[]): void {
  if (names.length > 0) setHeader(response, 'Vary', mergeVary(headerOf(response, 'vary'), names));
}

/** A `Vary` header that lists these names too, each once. */
export function mergeVary(header: HeaderValue | undefined, names: readonly string[]): string {
  const listed: string[] = String(header ?? '').match(/[^,\s]+/g) ?? [];
  for (const name of names) {
    const folded = name.toLowerCase();
    if (!listed.some((one) => one === '*' || one.toLowerCase() === folded)) listed.push(name);
  }
  return listed.join(', ');
}

/** Sends through the platform, so that compression and other hooks of the app still apply. */
export function sendResponse(response: object, status: number, body?: ResponseBody): void {
  (response as PlatformResponse).status(status);
  (response as PlatformResponse).send(body);
}

/** Sets the status without sending anything. */
export function setStatus(response: object, status: number): void {
  rawResponseOf(response).statusCode = status;
}

/** A copy of the headers as they are now, by lower-case name. */
export function headersOf(response: object): OutgoingHttpHeaders {
  const headers = (response as ServerResponse).getHeaders();
  // `appendHeader` adds to a list in place.
  for (const [name, value] of Object.entries(headers)) if (Array.isArray(value)) headers[name] = [...value];
  return headers;
}

/** Gives the function that puts the status and headers back as they are now. */
export function snapshotHead(response: object): () => void {
  const [status, headers] = [statusOf(response), headersOf(response)];
  return () => {
    setStatus(response, status);
    removeHeaders(response, ...Object.keys(headersOf(response)).filter((name) => !(name in headers)));
    for (const [name, value] of Object.entries(headers))
      if (value !== undefined) setHeader(response, name, value);
  };
}

/** Removes headers, by name in any letter case. */
export function removeHeaders(response: object, ...names: string[]): void {
  for (const name of names) (response as ServerResponse).removeHeader(name);
}

/** Whether it has a `Set-Cookie` so far. */
export function setsCookie(response: object): boolean {
  return String(headerOf(response, 'set-cookie') ?? '') !== '';
}

/** Whether it has been sent, or the client has gone. */
export function isOver(response: object): boolean {
  const raw = rawResponseOf(response);
  return raw.writableEnded || raw.destroyed || raw.socket?.destroyed === true;
}

/** Calls `listener` once the response has been sent or the client has gone. */
export function onClose(response: object, listener: () => void): void {
  rawResponseOf(response).once('close', listener);
}
