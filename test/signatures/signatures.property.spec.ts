import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { PLATFORMS, useApp } from '../support/app.js';
import { seeded } from '../support/property.js';
import { MISMATCH, outcomeOf, sendSigned, sign, signatures, SignedController } from './support.js';

const text = fc.string({ unit: 'binary', maxLength: 6 });
// The client keeps fields in a plain object, and treats these names as its own.
const name = text.filter((one) => one !== '' && !(one in {}) && !one.startsWith('oauth_'));
const noise = fc.constantFrom(...'"\\,= \t%é', '%00', '%ff', '__proto__="x",', 'oauth_', 'realm="', 'OAuth ');

describe.each(PLATFORMS)('signatures on %s', (platform) => {
  const app = useApp(platform, { controllers: [SignedController], mvc: { signatures } });

  it('verifies any form that the client signs, and none with a changed value', async () => {
    const fields = fc.uniqueArray(fc.tuple(name, text), {
      selector: ([key]) => key,
      minLength: 1,
      maxLength: 5,
    });
    await fc.assert(
      fc.asyncProperty(fields, async (entries) => {
        const [signing, form] = [{ data: Object.fromEntries(entries) }, String(new URLSearchParams(entries))];
        expect(outcomeOf(await sendSigned(app, '/plain', signing, { form }))).toBe('200');
        expect(outcomeOf(await sendSigned(app, '/plain', signing, { form: `${form}x` }))).toBe(MISMATCH);
      }),
      seeded(100),
    );
  });

  it('answers any damaged header with 401', async () => {
    const edits = fc.array(fc.tuple(fc.nat(250), fc.nat(8), noise), { minLength: 1, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(edits, async (chosen) => {
        const authorization = chosen.reduce(
          (header, [at, length, insert]) => header.slice(0, at) + insert + header.slice(at + length),
          sign(`${app.url}/orders`, { secret: 'wrong', nonce: 'n' }).headers.authorization,
        );
        expect((await app.send('/orders', { headers: { authorization } })).status).toBe(401);
      }),
      seeded(300),
    );
    expect(Object.keys(Object.prototype)).toEqual([]);
  });
});
