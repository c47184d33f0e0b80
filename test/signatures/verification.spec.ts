import { createHmac } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Controller, Get, Post, UseInterceptors } from '@nestjs/common';
import { FileInterceptor } from '@nestjs/platform-express';
import { AllowAnonymous, RequireSignature } from 'nestjs-mvc-kit';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Wrapped } from '../authorization/support.js';
import { type Call, PLATFORMS, startApp, useApp } from '../support/app.js';
import {
  MISMATCH,
  nowSeconds,
  outcomeOf,
  sendSigned,
  sign,
  signatures,
  SignedController,
  type Signing,
} from './support.js';

const MULTIPART = '--b\r\nContent-Disposition: form-data; name="qty"\r\n\r\n5\r\n--b--\r\n';
const BODIES = [
  ['application/json', '{ "qty" :\n"5" }'],
  ['application/vnd.order+json', '{"qty":"5"}'],
  ['application/xml', '<order><qty>5</qty></order>'],
  ['multipart/form-data; boundary=b', MULTIPART],
];

class Base {
  @Get('wrapped') @Wrapped() @RequireSignature() wrapped() {}
  @Get('overridden') @RequireSignature() overridden() {}
}

@Controller('heir')
class Heir extends Base {
  @Get('overridden') @AllowAnonymous() override overridden() {}
  @Get('open') open() {}
}

describe.each(PLATFORMS)('a signed request on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [SignedController, Heir],
    mvc: { signatures, authorization: { loginPath: '/login' } },
  });
  const outcome = async (path: string, signing?: Signing, call?: Call) =>
    outcomeOf(await sendSigned(app, path, signing, call));

  describe.each(['HMAC-SHA1', 'HMAC-SHA256'])('by %s', (signatureMethod) => {
    it('verifies in the header, and makes the consumer the user', async () => {
      const reply = await sendSigned(app, '/orders?qty=5', { signatureMethod });
      expect(reply.body).toEqual({ qty: '5', user: { id: 'oauth:shop' } });
    });

    it('verifies in the query', async () => {
      const { pairs } = sign(`${app.url}/orders?qty=5`, { signatureMethod });
      expect(outcomeOf(await app.send(`/orders?qty=6&${pairs}`))).toBe(MISMATCH);
      expect(outcomeOf(await app.send(`/orders?qty=5&${pairs}`))).toBe('200');
    });

    it('verifies in the form', async () => {
      const { pairs } = sign(`${app.url}/orders?v=1`, { signatureMethod, data: { qty: '5' } });
      expect(outcomeOf(await app.send('/orders?v=1', { form: `qty=6&${pairs}` }))).toBe(MISMATCH);
      expect((await app.send('/orders?v=1', { form: `qty=5&${pairs}` })).body.qty).toBe('5');
    });

    it.each(BODIES)('covers the bytes of %s', async (type, body) => {
      for (const isHashKeyed of [false, true]) {
        const signing = { signatureMethod, hashed: body, isHashKeyed };
        expect((await sendSigned(app, '/orders', signing, { type, body })).body.qty).toBe('5');
        for (const changed of [body.replace('5', '6'), `${body} `, '']) {
          expect(await outcome('/orders', signing, { type, body: changed })).toBe(
            '401 oauth_body_hash does not match the body',
          );
        }
      }
      expect(await outcome('/orders', { signatureMethod, method: 'POST' }, { type, body })).toMatch(
        /^401 oauth_body_hash is missing/,
      );
    });
  });

  it('verifies awkward names and values', async () => {
    const data = { 'a[0].b': "é 😀 !*'()~+&=%", a: ['2', '10', ''], 'a-': '', A: 'x', realm: 'r' };
    const form = new URLSearchParams(
      Object.entries(data).flatMap(([name, value]) =>
        [value].flat().map((one): [string, string] => [name, one]),
      ),
    ).toString();
    expect(await outcome('/files/a%20b%2Fc?z=1&z=%2B&empty=&bare', { data }, { form })).toBe('200');
  });

  it('verifies a bracketed name in the query, given to the client in either way', async () => {
    expect(await outcome('/orders?a[0]=1')).toBe('200');
    const { headers } = sign(`${app.url}/orders`, { method: 'GET', data: { 'a[0]': 'b c' } });
    expect(outcomeOf(await app.send('/orders?a%5B0%5D=b+c', { headers }))).toBe('200');
  });

  it('signs the text of a form in a legacy charset, so the charset cannot be swapped', async () => {
    const type = 'application/x-www-form-urlencoded; charset=';
    const [signing, form] = [{ data: { qty: '€' } }, 'qty=%80'];
    expect(await outcome('/orders', signing, { form, type: `${type}windows-1252` })).toBe('200');
    expect(await outcome('/orders', signing, { form, type: `${type}windows-1251` })).toBe(MISMATCH);
    expect(await outcome('/orders', signing, { form })).toMatch(/^401 "qty" is not valid text/);
  });

  it('hashes a compressed, chunked or binary body as it was sent', async () => {
    const [type, body] = ['application/json', gzipSync('{"qty":"5"}')];
    const headers = { 'content-encoding': 'gzip', 'transfer-encoding': 'chunked' };
    expect((await sendSigned(app, '/orders', { hashed: body }, { type, body, headers })).body.qty).toBe('5');
    expect(await outcome('/plain', { hashed: body }, { type: 'application/octet-stream', body })).toBe('200');
    expect(await outcome('/plain', { hashed: body }, { body })).toBe('200');
  });

  it("leaves a form and JSON for Nest's own @Body()", async () => {
    const form = await sendSigned(app, '/plain', { data: { a: '1' } }, { form: 'a=1' });
    const json = await sendSigned(app, '/plain', { hashed: '{"a":1}' }, { json: { a: 1 } });
    expect([form.body, json.body]).toEqual([{ body: { a: '1' } }, { body: { a: 1 } }]);
  });

  it('needs no hash for an empty body, and takes the hash of one', async () => {
    expect(await outcome('/plain', { method: 'DELETE' })).toBe('200');
    expect(await outcome('/plain', { hashed: '' })).toBe('200');
    const chunked = { type: 'text/plain', body: '', headers: { 'transfer-encoding': 'chunked' } };
    expect(await outcome('/plain', { method: 'POST' }, chunked)).toBe('200');
  });

  it.each<[string, Call, string]>([
    ['/orders?qty=5', { method: 'DELETE' }, MISMATCH],
    ['/orders?qty=5&more=1', {}, MISMATCH],
    ['/orders?qty=5&qty=5', {}, MISMATCH],
    ['/orders', {}, MISMATCH],
    ['/admin/orders?qty=5', {}, MISMATCH],
    ['/orders?qty=5', { form: 'qty=6' }, MISMATCH],
    ['/orders?qty=5', { headers: { host: 'other.test' } }, MISMATCH],
    ['/orders?qty=5#&more=1', {}, '401 The request target must be a path and a query'],
  ])('refuses a change to %s %j', async (path, call, expected) => {
    const { headers } = sign(`${app.url}/orders?qty=5`, { method: 'POST' });
    const reply = await app.send(path, { method: 'POST', ...call, headers: { ...headers, ...call.headers } });
    expect(outcomeOf(reply)).toBe(expected);
  });

  it('refuses a body on a GET, which no signature covers', async () => {
    expect(await outcome('/plain', {}, { json: { qty: 6 } })).toBe(
      '401 A signed GET request cannot have a body',
    );
  });

  it('refuses a signed field that was moved out of sight into the header', async () => {
    const { authorization } = sign(`${app.url}/orders?qty=5`).headers;
    const reply = await app.send('/orders', { headers: { authorization: `${authorization}, qty="5"` } });
    expect(outcomeOf(reply)).toBe('401 "qty" does not belong in the Authorization header');
  });

  it('refuses a part of the path that was moved into the Host header', async () => {
    const { headers } = sign('http://site.test/admin/orders');
    const reply = await app.send('/orders', { headers: { ...headers, host: 'site.test/admin' } });
    expect(outcomeOf(reply)).toMatch(/^401 .* is not a valid origin/);
  });

  it('refuses a hashed body that is passed off as a form', async () => {
    const body = '{"note":"&qty=6&"}';
    expect(await outcome('/orders', { hashed: body }, { form: body })).toBe(MISMATCH);
    expect(await outcome('/orders', { hashed: '&' }, { form: '&' })).toMatch(/^401 .* is not for forms/);
  });

  it.each<[Signing, string, RegExp]>([
    [{ secret: 'wrong' }, 'signature_invalid', /oauth_signature does not match/],
    [{ key: 'stranger' }, 'consumer_key_unknown', /"stranger" is unknown/],
    [{ key: 'constructor', secret: 'undefined' }, 'consumer_key_unknown', /is unknown/],
    [{ key: 'blank' }, 'consumer_key_unknown', /is unknown/],
    [{ key: 'nameless' }, 'consumer_key_rejected', /user has no id/],
    [{ signatureMethod: 'PLAINTEXT' }, 'signature_method_rejected', /not "PLAINTEXT"/],
    [{ signatureMethod: 'RSA-SHA1' }, 'signature_method_rejected', /not "RSA-SHA1"/],
    [{ version: '2.0' }, 'version_rejected', /oauth_version/],
    [{ token: 'abc' }, 'token_rejected', /oauth_token/],
    [{ nonce: '' }, 'parameter_absent', /oauth_nonce is missing/],
    [{ timestamp: '1e9' }, 'parameter_rejected', /oauth_timestamp must be whole seconds/],
    [{ timestamp: Date.now() }, 'timestamp_refused', /more than 300 seconds/],
  ])('gives the cause for %j', async (signing, problem, message) => {
    const { status, headers, body } = await sendSigned(app, '/orders', signing);
    expect([status, headers['www-authenticate']]).toEqual([401, `OAuth oauth_problem="${problem}"`]);
    expect(body.message).toMatch(message);
  });

  it.each<Signing>([{ token: '' }, { version: '1.0A' }])('takes %j', async (signing) => {
    expect(await outcome('/orders', signing)).toBe('200');
  });

  it.each<[(header: string) => string, RegExp]>([
    [(header) => header.replace('OAuth ', 'oauth  ').replaceAll('", ', '"\t,'), /^200/],
    [(header) => `${header}, oauth_nonce="again"`, /^401 "oauth_nonce" is repeated/],
    [(header) => header.slice(0, -1), /^401 .* malformed/],
    [(header) => header.replace('oauth_nonce="', '$&%zz'), /^401 .* malformed/],
    [(header) => header.replace(/oauth_signature="/, '$&%C3%A9'), /^401 oauth_signature does not match/],
    [(header) => header.replace(/oauth_signature="[^"]*", /, ''), /^401 oauth_signature is missing/],
    [() => 'Bearer abc', /^401 The request has no OAuth signature/],
  ])('reads the header strictly (%#)', async (edit, expected) => {
    const authorization = edit(sign(`${app.url}/orders`).headers.authorization);
    expect(outcomeOf(await app.send('/orders', { headers: { authorization } }))).toMatch(expected);
  });

  it('refuses parameters in two places', async () => {
    expect(await outcome('/orders?oauth_extra=1')).toMatch(/^401 .* in one place/);
  });

  it('holds the timestamp to 300 seconds either way', async () => {
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    const statuses = [];
    for (const offset of [-301, -300, 300, 301]) {
      statuses.push((await sendSigned(app, '/orders', { timestamp: nowSeconds() + offset })).status);
    }
    expect(statuses).toEqual([401, 200, 200, 401]);
  });

  it("gives the consumer's own user to @Authorize", async () => {
    const statusFor = async (key: string, site: string) =>
      (await sendSigned(app, '/stock', { key, data: { site } }, { form: `site=${site}` })).status;
    expect(await statusFor('depot', 'north')).toBe(200);
    expect(await statusFor('depot', 'south')).toBe(403);
    expect(await statusFor('shop', 'north')).toBe(403);
    expect((await app.send('/stock', { form: 'site=north', headers: { accept: 'text/html' } })).status).toBe(
      401,
    );
  });

  it.each(['/heir/wrapped', '/heir/overridden'])('is still required at %s', async (path) => {
    expect([(await app.send(path)).status, await outcome(path)]).toEqual([401, '200']);
  });

  it('is not required of a neighbour', async () => {
    expect((await app.send('/heir/open')).status).toBe(200);
  });
});

describe.each(PLATFORMS)('the options on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [SignedController],
    mvc: { signatures: { ...signatures, requireBodyHash: false, timestampWindow: 10 } },
    main: (nest) => nest.setGlobalPrefix('api'),
  });

  it('may do without a body hash, but still checks one that is sent', async () => {
    const call = { json: { qty: '5' } };
    expect((await sendSigned(app, '/api/orders', { method: 'POST' }, call)).status).toBe(200);
    expect((await sendSigned(app, '/api/orders', { hashed: '{}' }, call)).status).toBe(401);
  });

  it('may narrow the window', async () => {
    const reply = await sendSigned(app, '/api/orders', { timestamp: nowSeconds() - 20 });
    expect(outcomeOf(reply)).toMatch(/^401 .* more than 10 seconds/);
  });
});

describe.each(PLATFORMS)("RFC 5849's own example on %s", (platform) => {
  @Controller()
  class Example {
    @Post('request') @RequireSignature() request() {}
  }
  const app = useApp(platform, {
    controllers: [Example],
    mvc: { signatures: { findConsumer: () => ({ secret: 's' }), timestampWindow: 2 ** 32 } },
  });

  // Section 3.4.1.1, without its token.
  it('has the base string that the RFC gives', async () => {
    const baseString =
      'POST&http%3A%2F%2Fexample.com%2Frequest&a2%3Dr%2520b%26a3%3D2%2520q%26a3%3Da%26b5%3D%253D%25253D' +
      '%26c%2540%3D%26c2%3D%26oauth_consumer_key%3D9djdj82h48djs9d2%26oauth_nonce%3D7d8f3e4a' +
      '%26oauth_signature_method%3DHMAC-SHA1%26oauth_timestamp%3D137131201';
    const signature = encodeURIComponent(createHmac('sha1', 's&').update(baseString).digest('base64'));
    const authorization =
      'OAuth realm="Example", oauth_consumer_key="9djdj82h48djs9d2", oauth_signature_method="HMAC-SHA1", ' +
      `oauth_timestamp="137131201", oauth_nonce="7d8f3e4a", oauth_signature="${signature}"`;
    const reply = await app.send('/request?b5=%3D%253D&a3=a&c%40=&a2=r%20b', {
      form: 'c2&a3=2+q',
      headers: { authorization, host: 'example.com' },
    });
    expect(reply.status).toBe(201);
  });
});

describe('a wrong set-up', () => {
  it.each([
    [undefined, /^SignedController.orders \(@RequireSignature\): add signatures/],
    [{}, /^signatures.findConsumer: give a function/],
    [{ ...signatures, timestampWindow: NaN }, /^signatures: timestampWindow must be/],
    [{ ...signatures, requireBodyHash: 'no' }, /^signatures: requireBodyHash must be/],
    [{ ...signatures, publicUrl: 'api.site.test' }, /^signatures: publicUrl must be/],
    [{ ...signatures, window: 5 }, /^signatures: there is no option "window"/],
  ])('%j stops start-up', async (options: any, message) => {
    const setup = { controllers: [SignedController], mvc: { signatures: options } };
    await expect(startApp('express', setup)).rejects.toThrow(message);
  });

  it('stops start-up where a file interceptor would read the body unhashed', async () => {
    @Controller()
    class Uploads {
      @Post() @RequireSignature() @UseInterceptors(FileInterceptor('scan')) upload() {}
    }
    await expect(startApp('express', { controllers: [Uploads], mvc: { signatures } })).rejects.toThrow(
      'FormFile',
    );
  });

  it.each(PLATFORMS)('stays shut without MvcModule on %s', async (platform) => {
    const app = await startApp(platform, { controllers: [Heir], mvc: false });
    onTestFinished(app.close);
    for (const path of ['/heir/wrapped', '/heir/overridden']) {
      expect((await sendSigned(app, path)).status).toBe(500);
    }
  });
});
