import type { MvcRequest } from '../../core/mvc-request.js';
import { headerOf, removeHeaders, setStatus, statusOf } from '../../platform/http/response.js';
import { digestOf } from '../../stores/digest.js';
import { listIn } from './stored-response.js';

/** Weak, because compression may change the bytes afterwards. */
export function entityTagOf(body: Buffer): string {
  return `W/"${digestOf(body).slice(0, 27)}"`;
}

/** Turns a success into a 304 if the client has it already, and says whether it did. */
export function answerNotModified(request: MvcRequest, response: object): boolean {
  if (statusOf(response) >= 300 || !isHeldByClient(request, response)) return false;
  setStatus(response, 304);
  removeHeaders(response, 'content-type', 'content-length', 'transfer-encoding');
  return true;
}

function isHeldByClient({ method, headers }: MvcRequest, response: object): boolean {
  if (method !== 'GET' && method !== 'HEAD') return false;
  const { 'if-none-match': tags, 'if-modified-since': since } = headers;
  if (tags !== undefined) {
    const own = opaque(String(headerOf(response, 'etag') ?? '*'));
    return listIn(tags).some((tag) => tag === '*' || opaque(tag) === own);
  }
  return since !== undefined && Date.parse(String(headerOf(response, 'last-modified'))) <= Date.parse(since);
}

function opaque(tag: string): string {
  return tag.replace(/^W\//, '');
}
