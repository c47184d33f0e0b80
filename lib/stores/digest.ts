import { hash } from 'node:crypto';

/** SHA-256 in base64url, so that keys have a fixed length and show no URL or user id. */
export function digestOf(content: string | Buffer): string {
  return hash('sha256', content, 'base64url');
}
