import fc from 'fast-check';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { BY_QUERY, conventions, everything, RoundTripController, trip } from '../forms/round-trip.js';
import { withViews } from '../forms/support.js';
import { useApp } from '../support/app.js';
import { seeded } from '../support/property.js';
import { launchChromium } from './chromium.js';

let browser: Browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

describe.each([
  ['express', 'ejs'],
  ['express', 'hbs'],
  ['fastify', 'ejs'],
  ['fastify', 'hbs'],
] as const)('an untouched form in Chromium, on %s with %s', (platform, engine) => {
  const app = useApp(platform, {
    controllers: [RoundTripController],
    mvc: BY_QUERY,
    main: withViews(engine),
  });

  it("passes the browser's checks, and binds the model that it showed", { timeout: 120_000 }, async () => {
    const page = await browser.newPage({ baseURL: app.url });
    const property = fc.asyncProperty(everything, conventions, async (model, query) => {
      [trip.shown, trip.bound] = [model, undefined];
      await page.goto(`/?${query}`);
      const invalid = page.locator(':is(input, select, textarea):invalid');
      expect(await invalid.evaluateAll((all) => all.map(({ outerHTML }) => outerHTML))).toEqual([]);
      const ids = await page.locator('[id]').evaluateAll((all) => all.map(({ id }) => id));
      expect(ids).toEqual([...new Set(ids)]);
      const answer = page.waitForResponse((response) => response.request().method() === 'POST');
      await page.getByRole('button', { name: 'Save' }).click();
      expect(await (await answer).text()).toBe('Bound');
      expect(trip.bound).toStrictEqual(model);
    });
    await fc.assert(property, { ...seeded(12), endOnFailure: true });
    await page.close();
  });
});
