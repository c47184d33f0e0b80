import { readFile } from 'node:fs/promises';
import type { Browser, Page, Route } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { GERMAN } from '../../sample-app/src/languages/german.js';
import { script, useSample } from '../sample-app/support.js';
import { launchChromium } from './chromium.js';

vi.setConfig({ testTimeout: 90_000 });

const app = useSample();
let browser: Browser;
let page: Page;
let problems: string[];
/** The statuses with which the current test means to be refused. Chromium logs each as an error. */
let refusals: number[];

beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

beforeEach(async () => {
  [problems, refusals] = [[], []];
  page = await browser.newPage({ baseURL: app.url, viewport: { width: 1280, height: 860 } });
  page.on('pageerror', (error) => problems.push(String(error)));
  page.on('console', (message) => {
    const status = Number(/responded with a status of (\d+)/.exec(message.text())?.[1]);
    const isMeant = refusals.includes(status) && !message.location().url.includes('/assets/');
    if (message.type() === 'error' && !isMeant)
      problems.push(`${message.text()} at ${message.location().url}`);
  });
  page.on('request', (request) => {
    if (/^http/.test(request.url()) && !request.url().startsWith(app.url))
      problems.push(`fetched ${request.url()}`);
  });
});

afterEach(async () => {
  await page.close();
  expect(problems).toEqual([]);
});

const screenshot = (name: string) => page.screenshot({ path: `.artifacts/${name}.png` });
const click = (name: string) => page.getByRole('button', { name, exact: true }).click();
const soon = (read: () => Promise<unknown>) => expect.poll(read, { timeout: 20_000 });
const textOf = (selector: string) => soon(() => page.locator(selector).innerText());
const column = (index: number) =>
  soon(() => page.locator(`tbody tr:not(.group) td:nth-child(${index})`).allInnerTexts());
const focus = () =>
  soon(() => page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent'));

/** Checks that no control is cut off on a small phone. */
async function onPhone(name: string): Promise<void> {
  const size = page.viewportSize()!;
  await page.setViewportSize({ width: 375, height: 800 });
  await page.screenshot({ path: `.artifacts/${name}.png`, fullPage: true });
  const cutOff = await page
    .locator('main :is(input, select, button, .error):visible')
    .evaluateAll((all) =>
      all
        .filter(
          (one) => one.getBoundingClientRect().right > one.closest('.card')!.getBoundingClientRect().right,
        )
        .map(({ outerHTML }) => outerHTML),
    );
  expect([cutOff, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([[], 375]);
  await page.setViewportSize(size);
}

const euros = (amount: number) => `€${Math.round(amount).toLocaleString('en-GB')}`;
const sumOf = (orders: any[]) => orders.reduce((sum, { total }) => sum + total, 0);
const numbersOf = (orders: any[]) => orders.map(({ id }) => `#${id}`);
const newestFirst = async (): Promise<any[]> => (await script(app)('/tea/order-rows')).body.data.reverse();

async function open(path: string): Promise<void> {
  await page.request.post('/sign-in', { form: { username: 'demo1', password: 'demo' } });
  await page.goto(path);
}

describe('the order desk in Chromium', () => {
  it('signs in, after a wrong password, and out', async () => {
    refusals = [400];
    await page.goto('/');
    await page.getByLabel('User name').fill('demo2');
    await page.getByLabel('Password').fill('wrong');
    await click('Sign in');
    await textOf('[role=alert]').toBe('The user name or password is wrong');
    await screenshot('sign-in');
    await page.getByLabel('Password').fill('demo');
    await click('Sign in');
    await textOf('.account strong').toBe('Demo User 2');
    await column(1).toContain('#96');
    await click('Sign out');
    await page.waitForURL('/sign-in');
  });

  it('pages and sorts, and shows what came from the cache', async () => {
    const orders = await newestFirst();
    await open('/tea/orders');
    await column(1).toEqual(numbersOf(orders.slice(0, 10)));
    await textOf('[data-cache]').toBe('MISS');
    await click('Refresh');
    await textOf('[data-cache]').toBe('HIT');
    await screenshot('orders');

    await click('Next');
    await column(1).toEqual(numbersOf(orders.slice(10, 20)));
    await textOf('[data-range]').toBe('11–20 of 48');

    const totals = orders.map(({ total }) => total).sort((a, b) => a - b);
    await click('Total');
    await column(6).toEqual(totals.slice(0, 10).map(euros));
    await page.keyboard.press('Enter');
    await column(6).toEqual(totals.reverse().slice(0, 10).map(euros));
    await focus().toBe('Total');

    await page.getByRole('link', { name: 'Cache' }).click();
    await textOf('tbody tr:first-child td:first-child').toBe('/:brand/order-rows');
    await screenshot('cache');
  });

  it('filters, with totals that follow', async () => {
    const orders = await newestFirst();
    await open('/tea/orders');
    await textOf('#order-sum').toBe(euros(sumOf(orders)));

    await page.getByLabel('Search customers').fill('CAFÉ');
    await page.getByLabel('Filter by status').selectOption('Shipped');
    const matches = orders.filter(
      ({ customer, status }) => customer.includes('Café') && status === 'Shipped',
    );
    expect(matches.length).toBeGreaterThan(1);
    await column(1).toEqual(numbersOf(matches));
    await textOf('#order-sum').toBe(euros(sumOf(matches)));
    await textOf('#order-average').toBe(euros(sumOf(matches) / matches.length));

    await page.getByLabel('Search customers').fill("nobody's 100%");
    await textOf('tbody').toContain('Nothing matches.');
    await textOf('#order-count').toBe('0');
  });

  it('groups, with totals over each whole group', async () => {
    const orders = await newestFirst();
    const heading = (country: string) => {
      const group = orders.filter((order) => order.country === country);
      return `${country}${group.length} orders${euros(sumOf(group))}`;
    };
    await open('/tea/orders');
    await textOf('#order-count').toBe('48');
    await page.getByLabel('Group by').selectOption('country');
    await soon(() => page.locator('.group').allTextContents()).toEqual([
      heading('Austria'),
      heading('Denmark'),
    ]);
    await click('Refresh');
    await textOf('[data-cache]').toBe('HIT');
    await page.mouse.move(0, 0);
    await page.setViewportSize({ width: 1280, height: 880 });
    await screenshot('orders-grouped');

    await click('Edit order 43');
    await page.getByLabel('Country', { exact: true }).selectOption('Spain');
    await click('Save');
    await soon(() => page.locator('.group').first().textContent()).toContain('Austria6 orders');
  });

  it('takes a new grouping while a filter is still loading', async () => {
    await open('/tea/orders');
    await textOf('#order-count').toBe('48');
    const held = new Promise<Route>((resolve) => void page.route('**/order-rows?*', resolve, { times: 1 }));
    await page.getByLabel('Filter by status').selectOption('Cancelled');
    const filtering = await held;
    await page.getByLabel('Group by').selectOption('status');
    await soon(() => page.evaluate('history.state.values.at(-1)')).toBe('status');
    await filtering.continue();
    await soon(() => page.locator('.group').allTextContents()).toEqual([
      expect.stringMatching(/^Cancelled6 orders/),
    ]);
  });

  it('comes back to the filtered rows, but to no order after signing out', async () => {
    await open('/tea/orders');
    await page.getByLabel('Filter by status').selectOption('Cancelled');
    await textOf('#order-count').toBe('6');
    await page.getByRole('link', { name: '#8' }).click();
    await textOf('h1').toContain('Order 8');
    await page.goBack();
    await column(5).toEqual(Array(6).fill('Cancelled'));
    expect(await page.getByLabel('Filter by status').inputValue()).toBe('Cancelled');

    await page.goForward();
    await click('Sign out');
    await page.waitForURL('/sign-in');
    await page.goBack();
    await textOf('h1').toBe('Sign in');
  });

  it("edits a row, after the server's validation error", async () => {
    await open('/tea/orders');
    await click('Edit order 48');
    await page.getByLabel('Customer', { exact: true }).fill('');
    await click('Save');
    await textOf('#customer-error').toBe('Customer is required');
    await screenshot('edit-refused');

    const customer = '<img src=x onerror=alert(1)>';
    await page.getByLabel('Customer', { exact: true }).fill(customer);
    await click('Save');
    await column(2).toContain(customer);
    expect(await page.locator('dialog').isVisible()).toBe(false);
    await focus().toBe('Edit order 48');
    expect((await script(app)('/tea/orders/48')).body.customer).toBe(customer);
  });

  it('forgets a refused edit that is cancelled, and deletes a row', async () => {
    const [, { id, customer }] = await newestFirst();
    await open('/tea/orders');
    await click(`Edit order ${id}`);
    await page.getByLabel('Customer', { exact: true }).fill('x');
    await click('Save');
    await textOf('#customer-error').not.toBe('');
    await click('Cancel');
    await click(`Edit order ${id}`);
    expect(await page.getByLabel('Customer', { exact: true }).inputValue()).toBe(customer);

    page.once('dialog', (dialog) => dialog.accept());
    await click('Delete order');
    await textOf('[data-range]').toBe('1–10 of 47');
    await column(1).not.toContain(`#${id}`);
    await focus().toBe(`Edit order ${id - 1}`);
  });

  it('imports pasted XML, and the file that it exports', async () => {
    refusals = [400];
    await open('/coffee/import');
    await page.getByLabel('Paste XML').fill('<orders>\n  <order>\n</orders>');
    await click('Import');
    await textOf('#xml-error').toContain('line 3');
    await screenshot('import-refused');

    await page.getByLabel('Paste XML').fill(await page.locator('#example').innerText());
    await click('Check only');
    await textOf('[role=status]').toBe('Checked 1 order worth €190. Nothing was saved.');
    await click('Import');
    await textOf('[role=status]').toContain('Imported 1 order');
    await page.reload();
    expect(await page.locator('[role=status]').count()).toBe(0);

    const download = page.waitForEvent('download');
    await page.getByRole('link', { name: 'Export XML' }).click();
    const buffer = await readFile(await (await download).path());
    await page
      .getByLabel('Or choose a file')
      .setInputFiles({ name: 'orders.xml', mimeType: 'text/xml', buffer });
    await click('Import');
    await textOf('[role=status]').toContain('Imported 49 orders');
    await page.getByRole('link', { name: 'See the orders' }).click();
    await textOf('#order-count').toBe('98');
  });

  it('books in three steps, each refused once', async () => {
    refusals = [400];
    await open('/tea/booking');
    await page.getByLabel('Earl Grey').fill('5');
    await textOf('#quote').toBe('€90');
    await page.getByLabel('Matcha').fill('two');
    await click('Continue');
    await textOf('#qty_40-error').toBe('Enter a whole number');
    await screenshot('booking-1');
    await onPhone('booking-1-phone');
    await page.getByLabel('Matcha').fill('2');
    await click('Continue');

    await page.getByLabel('Customer', { exact: true }).fill('Demo Kiosk');
    await click('Continue');
    await textOf('#country-error').toBe('Country is required');
    await screenshot('booking-2');
    await page.getByLabel('Country').selectOption('Italy');
    await page.getByLabel('Delivery date').fill('2031-05-06');
    await click('Continue');

    await click('Place order');
    await textOf('#confirmed-error').toBe('Tick the box to place the order');
    await screenshot('booking-3');
    await page.getByLabel('has confirmed').check();
    await click('Place order');

    await page.waitForURL(/\/tea\/orders\/\d+$/);
    await textOf('.facts').toMatch(/Demo Kiosk[^]*Italy[^]*6 May 2031/);
    await textOf('tfoot .number').toBe('€180');
    await textOf('[role=status]').toMatch(/^Order \d+ is placed.$/);
    await screenshot('order');
  });

  it.each([
    {
      language: 'English',
      id: 5,
      t: (text: string) => text,
      amounts: ['1234.567', '1234.5'],
      shown: /6 May 2031[^]*€1,234.50[^]*Cooled transport, Morning delivery/,
    },
    {
      language: 'Deutsch',
      id: 11,
      t: (text: string) => GERMAN[text]!,
      amounts: ['1234.5', '1.234,5'],
      shown: /06.05.2031[^]*1.234,50\s€[^]*Kühltransport, Lieferung am Vormittag/,
    },
  ])(
    'has the order form refused, corrected and saved in $language',
    async ({ language, id, t, amounts, shown }) => {
      refusals = [400];
      const field = (label: string) => page.getByLabel(t(label), { exact: true });
      const valuesOf = (label: string) =>
        field(label).evaluateAll((all) => all.map(({ value }: any) => value));
      const [, kept] = (await script(app)(`/tea/orders/${id}`)).body.lines;
      await open(`/tea/orders/${id}`);
      await click(language);
      await page.getByRole('link', { name: t('Edit'), exact: true }).click();

      await field('Country').selectOption({ label: t('Spain') });
      await field('Delivery date').fill('2031-05-06');
      await field('Deposit (€)').fill(amounts[0]!);
      await field('Cooled transport').check();
      await field('Morning delivery').check();
      await page
        .getByRole('button', { name: t('Remove') })
        .first()
        .click();
      await click(t('Add a row'));
      await field('Product').last().selectOption({ label: 'Matcha' });
      await field('Cases').last().fill('1000');
      expect(
        await field('Cases')
          .last()
          .evaluate((input: any) => input.validity.rangeOverflow),
      ).toBe(true);
      // The server's checks are the ones that count.
      await page.locator('main form').evaluate((form: any) => (form.noValidate = true));
      await click(t('Save'));

      await textOf('#deposit-error').toBe(t('Enter an amount, such as 1234.50'));
      await soon(() => page.locator('.row .error:visible').allInnerTexts()).toEqual([
        t('Enter a quantity from 1 to 999'),
      ]);
      expect([await valuesOf('Deposit (€)'), await valuesOf('Product'), await valuesOf('Cases')]).toEqual([
        [amounts[0]],
        [String(kept.productId), '40'],
        [String(kept.quantity), '1000'],
      ]);
      expect(await field('Cases').last().getAttribute('aria-describedby')).toBe('lines-2-quantity-error');
      await screenshot(`order-form-${language}`);
      await onPhone(`order-form-${language}-phone`);

      await field('Deposit (€)').fill(amounts[1]!);
      await field('Cases').last().fill('30');
      await click(t('Save'));
      await textOf('[role=status]').toBe(t('Order {id} is saved.').replace('{id}', String(id)));
      await textOf('.facts').toMatch(shown);
      await screenshot(`order-saved-${language}`);
      const { country, lines } = (await script(app)(`/tea/orders/${id}`)).body;
      expect([country, lines]).toMatchObject(['Spain', [kept, { productId: 40, quantity: 30 }]]);

      await page.getByRole('link', { name: t('Edit'), exact: true }).click();
      expect(await page.locator('[role=status]').count()).toBe(0);
      await field('Cooled transport').uncheck();
      await field('Morning delivery').uncheck();
      await click(t('Save'));
      await textOf('.facts').not.toContain(t('Services'));
      await page.getByRole('link', { name: t('All orders') }).click();
      await column(3).toContain(t('Italy'));
      await screenshot(`orders-${language}`);
    },
  );

  it('shows the catalog to a visitor, on a phone too', async () => {
    await page.goto('/tea/catalog');
    await column(2).toEqual(['Assam', 'Darjeeling', 'Earl Grey', 'Jasmine Pearls', 'Lapsang Souchong']);
    await page.getByLabel('Filter by category').selectOption('Green');
    await column(2).toEqual(['Jasmine Pearls', 'Matcha', 'Sencha']);
    await click('Check the stock of Matcha');
    await column(5).toContain('6 cases BYPASS Check');
    await screenshot('catalog');

    await page.setViewportSize({ width: 390, height: 800 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
    await screenshot('catalog-phone');
  });

  it('sends a grid request from Swagger UI', async () => {
    await open('/docs');
    const operation = page.locator('#operations-Catalog-CatalogController_products');
    await operation.waitFor();
    await screenshot('swagger');
    await operation.getByText('Filter, sort and page the products').click();
    await click('Try it out');
    await operation.locator('[data-param-name=brand] select').selectOption('coffee');
    await operation.locator('[data-param-name=filter] input').fill('price~gt~100');
    await click('Execute');
    await textOf('.live-responses-table').toMatch(/Panama Geisha[^]*"Total": 1,/);
    await screenshot('swagger-executed');
  });

  it('has a 404 page', async () => {
    refusals = [404];
    await open('/coffee/orders/9999');
    await textOf('h1').toBe('Page not found');
    await screenshot('not-found');
  });
});
