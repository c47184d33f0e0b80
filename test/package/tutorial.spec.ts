import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { launchChromium } from '../browser/chromium.js';
import { type Instruction, readTutorial } from './tutorial-page.js';
import { TutorialReader } from './tutorial-reader.js';

const PAGE_URL = 'http://127.0.0.1:3000';
/** Each run leaves its screenshots here. Copy them to docs/images when the pages change. */
const SCREENSHOTS = '.artifacts/tutorial';

const steps = readTutorial('docs/tutorial.md');

const textsOf = (page: Page, selector: string) => page.locator(selector).allInnerTexts();
const rowsOf = async (page: Page) => (await textsOf(page, 'tr:has(td)')).map((row) => row.split('\t'));

async function click(page: Page, role: 'link' | 'button', name: string): Promise<void> {
  await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name }).click()]);
}

async function saveOrder(page: Page, customer: string, boxes: string): Promise<void> {
  await page.getByLabel('Customer').fill(customer);
  await page.getByLabel('Boxes').fill(boxes);
  await click(page, 'button', 'Save');
}

/** For each picture: what the text tells the reader to do in the browser, and what the picture shows. */
const PICTURES: Record<string, (page: Page, url: string, shoot: () => Promise<unknown>) => Promise<void>> = {
  async 'tutorial-list.png'(page, url, shoot) {
    await page.goto(`${url}/orders`);
    await shoot();
    expect(await rowsOf(page)).toEqual([
      ['Demo Bakery', '12', '2031-03-04', 'Open', 'demo1'],
      ['Demo Hotel', '30', '2031-03-11', 'Shipped', 'demo1'],
      ['Demo Kiosk', '5', '2031-03-18', 'Open', 'demo2'],
    ]);
  },

  async 'tutorial-refused.png'(page, url, shoot) {
    await page.goto(`${url}/orders`);
    await click(page, 'link', 'Demo Bakery');
    await saveOrder(page, '', '500');
    await shoot();
    const values = ['Customer', 'Boxes', 'Delivery', 'Status'].map((name) =>
      page.getByLabel(name).inputValue(),
    );
    expect(await Promise.all(values)).toEqual(['', '500', '2031-03-04', 'Open']);
    expect(await textsOf(page, '.error')).toEqual([
      'Customer is required',
      'Boxes must not be greater than 100',
      '',
      '',
    ]);
  },

  async 'tutorial-saved.png'(page, _url, shoot) {
    await saveOrder(page, 'Demo Deli', '20');
    await shoot();
    expect(await textsOf(page, '.notice')).toEqual(['Order 1 is saved.']);
    expect((await rowsOf(page))[0]).toEqual(['Demo Deli', '20', '2031-03-04', 'Open', 'demo1']);
    await page.reload();
    expect(await textsOf(page, '.notice')).toEqual([]);
  },

  async 'tutorial-forbidden.png'(page, url, shoot) {
    await page.goto(`${url}/orders`);
    await click(page, 'link', 'Demo Bakery');
    expect(await textsOf(page, 'h1')).toEqual(['Order 1']);
    await click(page, 'link', 'All orders');
    await click(page, 'link', 'Demo Kiosk');
    await shoot();
    expect(await textsOf(page, 'h1, p')).toEqual(['Error 403', 'Forbidden']);
  },

  async 'tutorial-report.png'(page, url, shoot) {
    const response = await page.goto(`${url}/report`);
    await shoot();
    expect(await textsOf(page, 'h1, p')).toEqual(['Report', '45 boxes to ship']);
    expect(response!.headers()['x-cache']).toBe('HIT');
  },
};

describe('the tutorial, followed in an empty folder', { timeout: 600_000 }, () => {
  let reader: TutorialReader;
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    reader = new TutorialReader();
    // `npm run test:package` has built the library already.
    execFileSync('npm', ['pack', '--ignore-scripts', '--silent', '--pack-destination', reader.root]);
    browser = await launchChromium();
    page = await browser.newPage({ viewport: { width: 640, height: 200 } });
  }, 300_000);
  afterAll(() => Promise.all([browser?.close(), reader?.close()]));

  async function follow(instruction: Instruction): Promise<void> {
    switch (instruction.kind) {
      case 'file':
        return reader.save(instruction.path, instruction.text);
      case 'shell':
        // Watch mode never says that it has seen the last edit, so the app is started afresh after each step's files.
        await (instruction.script === 'npm run start:dev' ? reader.appUrl() : reader.run(instruction.script));
        return;
      case 'curl': {
        const { command, output } = instruction;
        expect(command).toContain(PAGE_URL);
        return expect(await reader.run(command.replace(PAGE_URL, await reader.appUrl())), command).toBe(
          output,
        );
      }
      case 'picture': {
        const shoot = () => page.screenshot({ path: join(SCREENSHOTS, instruction.name), fullPage: true });
        return PICTURES[instruction.name]!(page, await reader.appUrl(), shoot);
      }
    }
  }

  it('shows the pictures that are checked here', () => {
    const names = steps.flatMap((step) => step.instructions).flatMap((it) => ('name' in it ? it.name : []));
    expect(names).toEqual(Object.keys(PICTURES));
  });

  it.each(steps)('gives what it shows in $title', async ({ instructions }) => {
    for (const instruction of instructions) await follow(instruction);
  });
});
