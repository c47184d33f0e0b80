import { createHash, createHmac, timingSafeEqual } from 'node:crypto';
import type { Parameter } from './authorization-header.parser.js';

/** The signature base string (RFC 5849, 3.4.1). */
export function baseStringOf(method: string, url: string, parameters: readonly Parameter[]): string {
  const normalized = parameters
    .filter(([name]) => name !== 'oauth_signature')
    .map(([name, value]) => [percentEncode(name), percentEncode(value)] as const)
    .sort((a, b) => compare(a[0], b[0]) || compare(a[1], b[1]))
    .map(([name, value]) => `${name}=${value}`);
  return [method.toUpperCase(), url, normalized.join('&')].map(percentEncode).join('&');
}

/** Checks signatures and body hashes with one consumer's secret. Every comparison takes constant time. */
export class SigningKey {
  private readonly key: string;

  constructor(
    private readonly algorithm: string,
    secret: string,
  ) {
    // The token's secret would follow the `&`, and a two-legged request has none.
    this.key = `${percentEncode(secret)}&`;
  }

  isSignatureOf(content: string | Buffer, signature: string): boolean {
    return isSame(createHmac(this.algorithm, this.key).update(content).digest('base64'), signature);
  }

  /** The extension asks for a plain digest, and the `oauth-1.0a` client sends the HMAC unless told otherwise. */
  isBodyHashOf(bytes: Buffer, hash: string): boolean {
    return (
      isSame(createHash(this.algorithm).update(bytes).digest('base64'), hash) ||
      this.isSignatureOf(bytes, hash)
    );
  }
}

/** Only the length can leak, and the algorithm gives that away already. */
function isSame(expected: string, given: string): boolean {
  const [left, right] = [Buffer.from(expected), Buffer.from(given)];
  return left.length === right.length && timingSafeEqual(left, right);
}

function percentEncode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function compare(left: string, right: string): number {
  return left < right ? -1 : Number(left > right);
}
