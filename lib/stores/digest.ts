import { hash } from 'node:crypto';

/** A name of fixed length for any text or bytes, which gives nothing of them away. */
export function digestOf(content: string | Buffer): string {
  return hash('sha256', content, 'base64url');
}
