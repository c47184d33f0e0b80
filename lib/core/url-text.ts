/** What a URL may not hold, and a `%` that starts no escape. Browsers would read a backslash as a slash. */
const NOT_URL_TEXT = /[^\w!#$%&'()*+,./:;=?@[\]~-]+|%(?![\da-f]{2})/gi;

/** Adds escaped parameters to a URL's query, ahead of its fragment. */
export function appendQuery(url: string, parameters: string): string {
  return url.replace(/^[^#]*/, (start) => `${start}${start.includes('?') ? '&' : '?'}${parameters}`);
}

/** Makes a URL fit for a `Location` header, leaving its structure and its escapes as they are. */
export function escapeUrl(url: string): string {
  return url.replace(NOT_URL_TEXT, (text) =>
    Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}
