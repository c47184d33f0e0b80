import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { script, useSample } from '../sample-app/support.js';
import { launchChromium } from './chromium.js';

vi.setConfig({ testTimeout: 90_000 });

const app = useSample();
const MARKUP = '<img src=x onerror=alert(1)>';
let browser: Browser;
let page: Page;
let problems: string[];
/** The user's orders, newest first, as Kendo's endpoint gives them. */
let orders: any[];

beforeAll(async () => {
  browser = await launchChromium();
  const read = async () => (await script(app)('/tea/order-rows')).body.data.reverse();
  const [newest] = await read();
  await script(app)(`/tea/order-rows/${newest.id}`, { method: 'PUT', json: { ...newest, customer: MARKUP } });
  orders = await read();
});
afterAll(() => browser?.close());

beforeEach(async () => {
  problems = [];
  page = await browser.newPage({
    baseURL: app.url,
    viewport: { width: 1280, height: 860 },
    timezoneId: 'America/Denver',
  });
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on(
    'console',
    (message) => ['error', 'warning'].includes(message.type()) && problems.push(message.text()),
  );
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && !request.url().startsWith(app.url))
      problems.push(`fetched ${request.url()}`);
  });
  await page.request.post('/sign-in', { form: { username: 'demo1', password: 'demo' } });
});

afterEach(async () => {
  await page.close();
  expect(problems).toEqual([]);
});

const soon = (read: () => Promise<unknown>) => expect.poll(read, { timeout: 20_000 });
const byTotal = (rows: any[]) => rows.toSorted((a, b) => a.total - b.total || a.id - b.id);

/** Waits for the grid to show the first ten of these orders, from top to bottom. */
async function expectRows(expected: any[]): Promise<void> {
  expect(expected.length).toBeGreaterThan(0);
  const fromTop = (links: Element[]) =>
    links
      .sort((a, b) => a.getBoundingClientRect().top - b.getBoundingClientRect().top)
      .map((link) => link.textContent);
  await soon(() => page.locator('#orders a[href*="/orders/"]').evaluateAll(fromTop)).toEqual(
    expected.slice(0, 10).map(({ id }) => `#${id}`),
  );
}

describe("the sample's orders in Chromium", () => {
  it('are paged, sorted and searched by DataTables', async () => {
    await page.goto('/tea/grids');
    await expectRows(orders);
    expect(await page.locator('#orders tbody td').nth(1).innerText()).toBe(MARKUP);
    await page.locator('.dt-paging').getByText('2', { exact: true }).click();
    await expectRows(orders.slice(10));
    await page.locator('th', { hasText: 'Total' }).click();
    await expectRows(byTotal(orders));
    await page.screenshot({ path: '.artifacts/datatables.png' });

    const { country } = orders.find(({ status }) => status === 'New');
    await page.getByRole('searchbox').fill(`"${country.toUpperCase()}" !shipped`);
    const found = orders.filter((order) => order.country === country && order.status !== 'Shipped');
    await expectRows(byTotal(found));
    expect(await page.locator('.dt-info').innerText()).toMatch(
      new RegExp(`of ${found.length} entr.* from ${orders.length} total`),
    );
  });

  it.each(['/tea/grids', '/tea/grids/ag-grid'])(
    'have German headings at %s, and the values that a search finds',
    async (path) => {
      await page.request.post('/language', { form: { code: 'de' } });
      await page.goto(path);
      await expectRows(orders);
      expect(await page.locator('main').innerText()).toMatch(/^Bestellungen in [^]*Kunde[^]*Shipped/);
    },
  );

  it('are paged, sorted and filtered by AG Grid', async () => {
    await page.goto('/tea/grids/ag-grid');
    await expectRows(orders);
    expect(await page.locator('[row-index="0"] [col-id="customer"]').innerText()).toBe(MARKUP);
    await page.getByRole('button', { name: 'Next Page' }).click();
    await expectRows(orders.slice(10));
    await page.getByRole('button', { name: 'First Page' }).click();
    await page.locator('.ag-header-cell-text', { hasText: 'Total' }).click();
    await expectRows(byTotal(orders));
    await page.screenshot({ path: '.artifacts/ag-grid.png' });

    const { country, deliverOn } = orders[3];
    await page.getByLabel('Country Filter Input').fill(country.toLowerCase());
    const found = orders.filter((order) => order.country === country);
    await expectRows(byTotal(found));
    await soon(() => page.locator('.ag-paging-row-summary-panel').innerText()).toMatch(
      new RegExp(`of\\s+${found.length}$`),
    );
    await page.locator('.ag-floating-filter input[type=date]').fill(deliverOn);
    await expectRows(byTotal(found.filter((order) => order.deliverOn === deliverOn)));
  });
});
