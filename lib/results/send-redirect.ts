import { sendResponse, setHeader } from '../platform/response.service.js';

/** What a URL may not hold, and a `%` that starts no escape. Browsers would read a backslash as a slash. */
const NOT_URL_TEXT = /[^\w!#$%&'()*+,./:;=?@[\]~-]+|%(?![\da-f]{2})/gi;

/** The same on both platforms: Fastify would refuse a line break or a non-Latin letter, and Express add a body. */
export function sendRedirect(response: object, url: string, status: number): void {
  setHeader(response, 'Location', url.replace(NOT_URL_TEXT, percentEncode));
  sendResponse(response, status);
}

function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}
