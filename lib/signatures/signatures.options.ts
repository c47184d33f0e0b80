import type { MaybePromise } from '../core/maybe-promise.js';
import type { MvcRequest, PerRequest } from '../core/mvc-request.js';

/** A program that may sign requests. */
export interface SignatureConsumer {
  /** The secret that it shares with this app. */
  readonly secret: string;
  /** Who it acts as, read like a login guard's `request.user`. Default `{ id: 'oauth:<key>' }`. */
  readonly user?: object;
}

/** The `signatures` group of `MvcModule`'s options. */
export interface MvcSignaturesOptions {
  /** Looks up an `oauth_consumer_key`, which is still unproven text. Null or undefined gives a 401. */
  findConsumer(key: string, request: MvcRequest): MaybePromise<SignatureConsumer | null | undefined>;
  /** Seconds by which a timestamp may differ from the server's clock, either way. Default 300. */
  timestampWindow?: number;
  /** Whether a body that is not a URL-encoded form must have an `oauth_body_hash`. Default true. */
  requireBodyHash?: boolean;
  /**
   * Where clients reach the app: an origin, plus any path prefix that a proxy strips. By default, the protocol
   * and host that Express or Fastify reports, which follow its proxy setting.
   */
  publicUrl?: PerRequest<string>;
}
