// Browsers read a backslash as a slash and drop tabs and line breaks, so either can hide a second slash.
const LOCAL_URL = /^\/(?!\/)[^\\\p{Cc}]*$/u;

/**
 * Whether a URL is a path on this site, and so safe to redirect to. Check every `returnUrl` with it.
 *
 * @example
 * ```ts
 * isLocalUrl('/orders?page=2'); // true
 * isLocalUrl('//example.com'); // false
 * ```
 */
export function isLocalUrl(url: unknown): url is string {
  return typeof url === 'string' && LOCAL_URL.test(url);
}
