import { quote } from '../core/invalid-input.js';
import type { Limits } from '../core/limits.js';
import type { MvcRequest } from '../core/mvc-request.js';
import type { RequestBody } from '../platform/body/request-body.js';
import { readProtocolParameters } from './protocol-parameters.js';
import type { ReplayWindow } from './replay-window.js';
import { sentParametersOf } from './sent-parameters.js';
import { SignatureException } from './signature.exception.js';
import type { MvcSignaturesOptions } from './signatures.options.js';
import { signedUrlOf } from './signed-url.js';
import { baseStringOf, SigningKey } from './signing.js';

/**
 * Verifies two-legged OAuth 1.0a. The cheap checks come first, and a hashed body is read only once the signature holds.
 */
export class SignatureVerifier {
  constructor(
    private readonly options: MvcSignaturesOptions,
    private readonly replays: ReplayWindow,
    private readonly limits: Limits,
  ) {}

  /** Gives the consumer's user, or throws. */
  async verify(request: MvcRequest, body: RequestBody): Promise<object> {
    const sent = await sentParametersOf(request, body, this.limits);
    const oauth = readProtocolParameters(sent);
    const url = signedUrlOf(request, this.options.publicUrl);
    this.replays.check(oauth.timestamp);

    const consumer = await this.options.findConsumer(oauth.consumerKey, request);
    // Anyone could sign with an empty secret, and `consumers[key]` finds something even for "constructor".
    if (typeof consumer?.secret !== 'string' || consumer.secret === '') {
      throw new SignatureException(
        'consumer_key_unknown',
        `The consumer key ${quote(oauth.consumerKey)} is unknown`,
      );
    }
    const key = new SigningKey(oauth.algorithm, consumer.secret);
    const baseString = baseStringOf(request.method, url, sent.header.concat(sent.query, sent.form));
    if (!key.isSignatureOf(baseString, oauth.signature)) {
      throw new SignatureException('signature_invalid', 'oauth_signature does not match the request');
    }
    await this.checkBody(body, oauth.bodyHash, key);
    await this.replays.spend(oauth);
    return consumer.user ?? { id: `oauth:${oauth.consumerKey}` };
  }

  private async checkBody(body: RequestBody, hash: string | undefined, key: SigningKey): Promise<void> {
    if (hash === undefined) {
      if (body.kind === 'none' || body.kind === 'form' || this.options.requireBodyHash === false) return;
      // A chunked body turns out to be empty only when it is read.
      if ((await body.sentBytes()).length === 0) return;
      throw new SignatureException('parameter_absent', 'oauth_body_hash is missing, and this body needs one');
    }
    // Content-Type is not signed, so this keeps a hashed body from being passed off as a form.
    if (body.kind === 'form') {
      throw new SignatureException(
        'parameter_rejected',
        'oauth_body_hash is not for forms: sign their fields',
      );
    }
    if (!key.isBodyHashOf(await body.sentBytes(), hash)) {
      throw new SignatureException('signature_invalid', 'oauth_body_hash does not match the body');
    }
  }
}
