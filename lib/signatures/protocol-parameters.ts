import { quote } from '../core/invalid-input.js';
import type { Parameter } from './authorization-header.parser.js';
import { SignatureException } from './signature.exception.js';

const ALGORITHMS = new Map([
  ['HMAC-SHA1', 'sha1'],
  ['HMAC-SHA256', 'sha256'],
]);

/** A request's parameters, by where they were sent. */
export type SentParameters = Readonly<Record<'header' | 'query' | 'form', readonly Parameter[]>>;

/** What the `oauth_*` parameters say. */
export interface ProtocolParameters {
  readonly consumerKey: string;
  /** Node's name for the hash of the signature method. */
  readonly algorithm: string;
  readonly signature: string;
  /** In seconds. */
  readonly timestamp: number;
  readonly nonce: string;
  readonly bodyHash: string | undefined;
}

export function readProtocolParameters(sent: SentParameters): ProtocolParameters {
  const values = protocolValuesOf(sent);
  const required = (name: string): string => {
    const value = values.get(name);
    if (!value) throw new SignatureException('parameter_absent', `${name} is missing`);
    return value;
  };
  // Several clients write the name of the revision, where the RFC wants 1.0.
  if (!/^1\.0a?$/i.test(values.get('oauth_version') ?? '1.0')) {
    throw new SignatureException('version_rejected', 'oauth_version must be 1.0');
  }
  if (values.get('oauth_token')) {
    throw new SignatureException('token_rejected', 'oauth_token must be empty: sign as the consumer alone');
  }
  return {
    consumerKey: required('oauth_consumer_key'),
    algorithm: algorithmOf(required('oauth_signature_method')),
    signature: required('oauth_signature'),
    timestamp: secondsOf(required('oauth_timestamp')),
    nonce: required('oauth_nonce'),
    bodyHash: values.get('oauth_body_hash'),
  };
}

function protocolValuesOf({ header, query, form }: SentParameters): Map<string, string> {
  // A signed field that was moved to the header would still verify, and binding would never see it.
  const stray = header.find((parameter) => !isProtocolParameter(parameter));
  if (stray) throw rejected(`${quote(stray[0])} does not belong in the Authorization header`);

  const [place, another] = [header, query, form]
    .map((parameters) => parameters.filter(isProtocolParameter))
    .filter((parameters) => parameters.length > 0);
  if (!place) throw new SignatureException('parameter_absent', 'The request has no OAuth signature');
  if (another) throw rejected('The oauth_ parameters must all be in one place: the header, query or form');

  const values = new Map<string, string>();
  for (const [name, value] of place) {
    if (values.has(name)) throw rejected(`${quote(name)} is repeated`);
    values.set(name, value);
  }
  return values;
}

function isProtocolParameter([name]: Parameter): boolean {
  return name.startsWith('oauth_');
}

function algorithmOf(method: string): string {
  const algorithm = ALGORITHMS.get(method);
  if (algorithm) return algorithm;
  throw new SignatureException(
    'signature_method_rejected',
    `oauth_signature_method must be HMAC-SHA1 or HMAC-SHA256, not ${quote(method)}`,
  );
}

function secondsOf(timestamp: string): number {
  if (/^\d{1,15}$/.test(timestamp)) return Number(timestamp);
  throw rejected(`oauth_timestamp must be whole seconds since 1970, not ${quote(timestamp)}`);
}

function rejected(message: string): SignatureException {
  return new SignatureException('parameter_rejected', message);
}
