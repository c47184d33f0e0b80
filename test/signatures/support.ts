import { createHash, createHmac } from 'node:crypto';
import { All, Body, Controller, HttpCode, Post, Req } from '@nestjs/common';
import { Authorize, FromRequest, type MvcSignaturesOptions, RequireSignature } from 'nestjs-mvc-kit';
import OAuth from 'oauth-1.0a';
import type { Call, Reply, TestApp } from '../support/app.js';

export const CONSUMERS: Record<string, { secret: string; user?: object }> = {
  shop: { secret: 'sécret & more' },
  depot: { secret: 'other', user: { id: 7, roles: ['stock'], tenant: 'north' } },
  blank: { secret: '' },
  nameless: { secret: 'third', user: { roles: ['stock'] } },
};

export const signatures: MvcSignaturesOptions = { findConsumer: async (key) => CONSUMERS[key] };

@Controller()
@RequireSignature()
export class SignedController {
  @All(['orders', 'admin/orders', 'files/:name'])
  @HttpCode(200)
  orders(@FromRequest('qty') qty: string, @Req() request: any) {
    return { qty, user: request.user };
  }

  @All('plain')
  @HttpCode(200)
  plain(@Body() body: unknown) {
    return { body };
  }

  @Post('stock')
  @HttpCode(200)
  @Authorize({ roles: ['stock'], policy: ({ user, args }) => args.get('site') === (user as any).tenant })
  stock(@FromRequest('site') _site: string) {}
}

export interface Signing {
  key?: string;
  secret?: string;
  signatureMethod?: string;
  method?: string;
  /** The fields of a form. */
  data?: Record<string, string | string[]>;
  /** A body to hash. */
  hashed?: string | Buffer;
  /** Leaves the client to hash the body its own way. */
  isHashKeyed?: boolean;
  timestamp?: number | string;
  nonce?: string;
  version?: string;
  token?: string;
}

/** Signs with the real `oauth-1.0a` client. */
export function sign(url: string, signing: Signing = {}) {
  const { key = 'shop', signatureMethod = 'HMAC-SHA1', data, hashed, timestamp, nonce, token } = signing;
  const algorithm = signatureMethod === 'HMAC-SHA256' ? 'sha256' : 'sha1';
  const client = new OAuth({
    consumer: { key, secret: signing.secret ?? CONSUMERS[key]?.secret ?? 'guess' },
    signature_method: signatureMethod,
    version: signing.version,
    realm: 'Orders, "a=b"'.replaceAll('"', '\\"'),
    hash_function: (text, secret) => createHmac(algorithm, secret).update(text).digest('base64'),
    ...(!signing.isHashKeyed && {
      body_hash_function: () => createHash(algorithm).update(hashed!).digest('base64'),
    }),
  });
  if (timestamp !== undefined) client.getTimeStamp = () => timestamp as number;
  if (nonce !== undefined) client.getNonce = () => nonce;
  const method = signing.method ?? ((data ?? hashed) === undefined ? 'GET' : 'POST');
  const all = client.authorize(
    { url, method, data: hashed ?? data, includeBodyHash: hashed !== undefined },
    token === undefined ? undefined : { key: token, secret: '' },
  );
  const own = Object.entries(all).filter(([name]) => name.startsWith('oauth_'));
  return {
    method,
    headers: { authorization: client.toHeader(all).Authorization },
    /** The same parameters for a query or form. */
    pairs: new URLSearchParams(own as [string, string][]).toString(),
  };
}

export function sendSigned(app: TestApp, path: string, signing?: Signing, call: Call = {}): Promise<Reply> {
  const { method, headers } = sign(app.url + path, signing);
  return app.send(path, { method, ...call, headers: { ...headers, ...call.headers } });
}

/** `200`, or the status and message of a refusal. */
export function outcomeOf({ status, body }: Reply): string {
  return status === 200 ? '200' : `${status} ${body.message}`;
}

export const MISMATCH = '401 oauth_signature does not match the request';
export const REPLAY = '401 oauth_nonce has been used already';
export const nowSeconds = () => Math.floor(Date.now() / 1000);
