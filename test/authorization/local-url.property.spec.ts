import fc from 'fast-check';
import { isLocalUrl } from 'nestjs-mvc-kit';
import { expect, it } from 'vitest';
import { seeded } from '../support/property.js';

it('calls local only what a browser resolves to the same origin', () => {
  const piece = fc.constantFrom(...'//\\\t\n\r .:@?#\0\u00a0\uff0f', '%2f', 'other.test', 'https:');
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      const url = `/${pieces.join('')}`;
      if (isLocalUrl(url)) expect(new URL(url, 'https://site.test/a/b').origin).toBe('https://site.test');
    }),
    seeded(3000),
  );
});
