import { quote } from '../core/invalid-input.js';
import { SignatureException } from './signature.exception.js';

export type Parameter = readonly [name: string, value: string];

const SCHEME = /^OAuth(?:[ \t]+|$)/i;
const PAIR = /([\w.~%-]+)[ \t]*=[ \t]*"((?:[^"\\]|\\.)*)"[ \t]*(?:,[ \t,]*|$)/y;

/** The parameters of an `Authorization: OAuth` header but its realm (RFC 5849, 3.5.1). None for another scheme. */
export function parseAuthorizationHeader(header = ''): Parameter[] {
  const parameters: Parameter[] = [];
  let position = SCHEME.exec(header)?.[0].length ?? header.length;
  while (position < header.length) {
    PAIR.lastIndex = position;
    const [pair, name = '', value = ''] = PAIR.exec(header) ?? [];
    if (!pair) throw malformedAt(header.slice(position));
    position += pair.length;
    if (name.toLowerCase() !== 'realm') parameters.push([decode(name), decode(value)]);
  }
  return parameters;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw malformedAt(text);
  }
}

function malformedAt(text: string): SignatureException {
  return new SignatureException(
    'parameter_rejected',
    `The Authorization header is malformed at ${quote(text)}`,
  );
}
