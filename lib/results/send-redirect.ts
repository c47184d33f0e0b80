import { escapeUrl } from '../core/url-text.js';
import { sendResponse, setHeader } from '../platform/http/response.js';

/** The same on both platforms: Fastify would refuse a line break or a non-Latin letter, and Express add a body. */
export function sendRedirect(response: object, url: string, status: number): void {
  setHeader(response, 'Location', escapeUrl(url));
  sendResponse(response, status);
}
