import { UnsupportedMediaTypeException } from '@nestjs/common';
import { canonicalCharset } from '../../core/charsets.js';
import { quote } from '../../core/invalid-input.js';

export type BodyKind = 'none' | 'form' | 'multipart' | 'json' | 'xml' | 'other';

export function bodyKindOf(mediaType: string): BodyKind {
  if (mediaType === 'application/json' || mediaType.endsWith('+json')) return 'json';
  if (mediaType === 'application/x-www-form-urlencoded') return 'form';
  if (mediaType === 'multipart/form-data') return 'multipart';
  if (mediaType === 'text/xml' || mediaType === 'application/xml' || mediaType.endsWith('+xml')) return 'xml';
  return 'other';
}

/** The WHATWG name of a charset that a client declared, or a 415. */
export function supportedCharset(label: string): string {
  const charset = canonicalCharset(label);
  if (!charset) throw new UnsupportedMediaTypeException(`The charset ${quote(label)} is not supported`);
  return charset;
}
