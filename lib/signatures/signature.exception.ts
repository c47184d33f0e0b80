import { UnauthorizedException } from '@nestjs/common';

/** The words of OAuth's problem reporting extension. */
export type OAuthProblem =
  | 'parameter_absent'
  | 'parameter_rejected'
  | 'version_rejected'
  | 'token_rejected'
  | 'signature_method_rejected'
  | 'timestamp_refused'
  | 'consumer_key_unknown'
  | 'consumer_key_rejected'
  | 'signature_invalid'
  | 'nonce_used';

/** A 401 whose message gives the cause to a person, and whose `problem` gives it to a program. */
export class SignatureException extends UnauthorizedException {
  constructor(
    readonly problem: OAuthProblem,
    message: string,
  ) {
    super(message);
  }
}
