import { Logger, ServiceUnavailableException } from '@nestjs/common';
import { digestOf } from '../stores/digest.js';
import type { MvcStore } from '../stores/mvc-store.js';
import type { ProtocolParameters } from './protocol-parameters.js';
import { SignatureException } from './signature.exception.js';

const DEFAULT_WINDOW_SECONDS = 300;
const MAX_CLOCK_SKEW_SECONDS = 60;

/** Lets a signed request through once: its timestamp limits how long it is valid, and its nonce covers that time. */
export class ReplayWindow {
  private readonly logger = new Logger('RequireSignature');
  private isStoreFailing = false;

  constructor(
    private readonly store: MvcStore,
    private readonly seconds = DEFAULT_WINDOW_SECONDS,
  ) {}

  /** Throws unless the timestamp is valid now. Gives the milliseconds for which it stays so. */
  check(timestamp: number): number {
    const now = Date.now();
    const nowSeconds = Math.floor(now / 1000);
    if (Math.abs(nowSeconds - timestamp) <= this.seconds) return (timestamp + this.seconds + 1) * 1000 - now;
    throw new SignatureException(
      'timestamp_refused',
      `oauth_timestamp is more than ${this.seconds} seconds from the server's time, ${nowSeconds}`,
    );
  }

  /** Call only once the signature holds, or a stranger could fill the store or use up a consumer's nonces. */
  async spend({ consumerKey, timestamp, nonce }: ProtocolParameters): Promise<void> {
    // The margin is for another instance whose clock is behind, and which so accepts the timestamp for longer.
    const ttlMs = this.check(timestamp) + Math.min(this.seconds, MAX_CLOCK_SKEW_SECONDS) * 1000;
    const key = digestOf(JSON.stringify([consumerKey, timestamp, nonce]));
    if ((await this.record(key, ttlMs)) !== true) {
      throw new SignatureException('nonce_used', 'oauth_nonce has been used already');
    }
    // A store that was slow enough may have answered after the first use had expired.
    this.check(timestamp);
  }

  private async record(key: string, ttlMs: number): Promise<boolean> {
    try {
      const isFresh = await this.store.spendNonce(key, ttlMs);
      this.isStoreFailing = false;
      return isFresh;
    } catch (cause) {
      // Nest does not log an HttpException. Once for each outage is enough.
      if (!this.isStoreFailing) this.logger.error(`Signed requests are being refused: ${String(cause)}`);
      this.isStoreFailing = true;
      throw new ServiceUnavailableException('The nonce could not be recorded. Sign the request again later', {
        cause,
        description: 'Service Unavailable',
      });
    }
  }
}
