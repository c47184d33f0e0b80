import { ValidationPipe } from '@nestjs/common';
import fc from 'fast-check';
import { MvcValidationPipe } from 'nestjs-mvc-kit';
import { expect, it, vi } from 'vitest';
import { seeded } from '../support/property.js';
import { outcomesOf, pipeCase } from './differential.js';

it('MvcValidationPipe gives the values, errors and calls of ValidationPipe', async () => {
  const slowPath = vi.spyOn(ValidationPipe.prototype, 'transform');
  const generatedPath = vi.spyOn(MvcValidationPipe.prototype as any, 'build');
  const counts = { valid: 0, invalid: 0 };
  await fc.assert(
    fc.asyncProperty(pipeCase, async (generated) => {
      const { ours, theirs } = await outcomesOf(generated);
      expect(ours).toEqual(theirs);
      for (const { isValid } of ours) counts[isValid ? 'valid' : 'invalid']++;
    }),
    seeded(500),
  );
  // Agreement would mean little if nearly all inputs had one verdict, or went to the parent.
  const total = counts.valid + counts.invalid;
  const leftToParent =
    slowPath.mock.calls.filter(([, { metatype }]) => metatype?.name !== 'NoProperties').length - total;
  expect(Math.min(counts.valid, counts.invalid)).toBeGreaterThan(total / 5);
  expect(leftToParent).toBeLessThan(total / 2);
  expect(generatedPath.mock.results.filter(({ value }) => value).length).toBeGreaterThan(total / 20);
});
